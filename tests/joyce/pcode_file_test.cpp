#include "compiler/joyce/pcode_file.hpp"
#include "tests/catch.hpp"
#include "tests/joyce/compiling.hpp"

#include <functional>

using namespace multimax;
using namespace multimax::joyce;
using namespace multimax::joyce::testing;
using Catch::Contains;

namespace {

// A version 1 file, laid out from docs/pcode.md. It must load for ever: never edit it.
constexpr std::string_view version1Hex =
    "894a4f5943450d0a010000001701000068c2d2ee"               // magic, version, length, checksum
    "0900000000000000000000000300000001000000"               // nine words of code: agent 0 3 1
    "1400000008000000dc0000000100000004000000"               // address 8; channel 1; end
    "00000000"                                               // the initial agent
    "0100000007000000612e6a6f796365"                         // files
    "0300000007000000696e7465676572000000000100000000000000" // types: integer
    "ffffffffffffffff0000000000000000"
    "03000000726f77050000000200000000000000" // row = array [-1..0] of integer
    "0000000000000000ffffffff00000000"
    "040000006c696e6b070000000100000001000000" // link = [int(integer)]
    "03000000696e740000000000000000"
    "ffffffffffffffff0000000000000000"
    "02000000000000000000000001000000" // lines
    "100000000000000002000000"
    "01000000040000006d61696e0000000002000000" // agents
    "01000000720100000000000000"
    "01000000700200000008000000"
    "0100000018000000010000007002000000" // ports
    "";

std::string version1() {
    std::string bytes;
    for (std::size_t at = 0; at < version1Hex.size(); at += 2)
        bytes += static_cast<char>(std::stoi(std::string(version1Hex.substr(at, 2)), nullptr, 16));
    return bytes;
}

Program version1Program() {
    return {.code = {0, 0, 3, 1, 20, 8, 220, 1, 4},
            .initialAgent = 0,
            .files = {"a.joyce"},
            .types = {{"integer", TypeKind::Integer, 1, {}},
                      {"row", TypeKind::Array, 2, {}, 0, 0, -1, 0},
                      {"link", TypeKind::Port, 1, {{"int", 0, 0}}}},
            .lines = {{0, 0, 1}, {16, 0, 2}},
            .agents = {{"main", 0, {{"r", 1, 0}, {"p", 2, 8}}}},
            .ports = {{24, "p", 2}}};
}

std::string refusalOf(std::string_view bytes) {
    try {
        decodePcode(bytes, "a.pcode");
        return {};
    } catch (const InputError& error) {
        return error.what();
    }
}

Program richProgram() {
    return compile(withVariables("+p; w := 'ab'; while r = r do i := a[j];"
                                 "poll p?int(i) -> main | p!eos -> x := rs[1].y end"));
}

// The word of code at `index` in the first operation of a kind; 0 is the code itself.
std::int32_t& wordOf(Program& program, Operation operation, std::size_t index) {
    const std::vector<Instruction> all = instructionsOf(program);
    const auto found = std::ranges::find(all, operation, &Instruction::operation);
    return program.code[found->address() / wordBytes + index];
}

} // namespace

TEST_CASE("Format version 1 is fixed") {
    CHECK(isPcode(version1()));
    CHECK(decodePcode(version1(), "a.pcode") == version1Program());
    CHECK(encodePcode(version1Program()) == version1());
}

TEST_CASE("The operations of version 1 keep their codes and lengths") {
    std::string list;
    for (const OperationInfo& operation : operations)
        list.append(operation.name).append(std::to_string(operation.length())).append(" ");
    CHECK_THAT(list,
               Catch::StartsWith(
                   "agent4 end1 constant2 constant_real3 constant_structured3 address2 variable2 "
                   "variable_real2 field2 index4 value1 value_real1 value_structured2 assign1 "
                   "assign_real1 assign_structured2 equal1 not_equal1 less1 not_greater1 greater1 "
                   "not_less1 equal_real1 not_equal_real1 less_real1 not_greater_real1 "
                   "greater_real1 not_less_real1 equal_structured2 not_equal_structured2 "
                   "less_structured2 not_greater_structured2 greater_structured2 "
                   "not_less_structured2 equal_mixed3 minus1 add1 subtract1 multiply1 divide1 "
                   "modulo1 minus_real1 add_real1 subtract_real1 multiply_real1 divide_real1 and1 "
                   "or1 not1 to_real1 to_integer1 range3 jump2 jump_false2 activate2 channel2 "
                   "output3 input3 poll_output4 poll_input4 poll_again2 "));
}

TEST_CASE("A compiled program survives the file") {
    CHECK(decodePcode(encodePcode(richProgram()), "a.pcode") == richProgram());
}

TEST_CASE("A file that is not as it was written is refused with the reason") {
    const std::string sound = version1();
    CHECK_FALSE(isPcode("agent a; begin end."));
    CHECK(refusalOf("agent a; begin end.") == "a.pcode: not a P-code file");
    CHECK(refusalOf("") == "a.pcode: not a P-code file");
    CHECK_THAT(refusalOf(sound + '\n'), Contains("altered"));
    for (std::size_t at = 1; at < sound.size(); ++at) {
        std::string changed = sound;
        changed[at] ^= 2;
        CHECK_THAT(refusalOf(sound.substr(0, at)), Contains("truncated"));
        if (at / 4 != 3) // a changed length may also look like a truncation
            CHECK_THAT(refusalOf(changed), Contains(at < 8    ? "not a P-code"
                                                    : at < 12 ? "newer"
                                                              : "altered"));
    }
}

TEST_CASE("Code that breaks a rule is refused, though its checksum is right") {
    struct Damage {
        Operation operation;
        std::size_t index;
        std::int32_t value;
        const char* says;
    };
    using enum Operation;
    for (const auto& [operation, index, value, says] : std::initializer_list<Damage>{
             {End, 0, 4000, "no whole operation"},
             {End, 0, 6, "no whole operation"},
             {End, 0, codeOf(Constant), "no whole operation"},
             {End, 0, codeOf(Not), "pops more"},
             {Value, 0, codeOf(ValueReal), "leaves values"},
             {Agent, 1, 2, "initial agent"},
             {Agent, 2, 1, "outside its record"},
             {Agent, 2, INT32_MAX, "bad size"},
             {Agent, 3, 5, "declared stack"},
             {Address, 1, 240, "outside the agent's variables"},
             {Variable, 1, -4, "outside the agent's variables"},
             {Variable, 1, 2, "outside the agent's variables"},
             {ConstantStructured, 1, 1, "bad operand"},
             {ConstantStructured, 2, -1, "no whole operation"},
             {EqualMixed, 1, 33, "bad operand"},
             {Index, 1, INT32_MAX, "bad operand"},
             {Field, 1, 4000, "bad operand"},
             {JumpFalse, 1, 4, "does not lead"},  // to an operand
             {JumpFalse, 1, 16, "does not lead"}, // into an expression
             {Jump, 1, INT32_MIN, "does not lead"},
             {Activate, 1, 8, "does not lead"},
             {Channel, 1, 2, "wrong alphabet"},
             {PollInput, 1, 3, "bad symbol"},
             {PollInput, 2, 2, "wrong size"},
         }) {
        Program program = richProgram();
        wordOf(program, operation, index) = value;
        CHECK_THAT(refusalOf(encodePcode(program)), Contains("a.pcode: invalid") && Contains(says));
    }
}

TEST_CASE("Tables that disagree with the code are refused") {
    const std::function<void(Program&)> damages[] = {
        [](Program& program) { program.code.clear(); },
        [](Program& program) { program.code.pop_back(); },
        [](Program& program) { program.initialAgent = 16; },
        [](Program& program) { program.files.clear(); },
        [](Program& program) { program.lines.clear(); },
        [](Program& program) { program.lines[1].address = 20; },
        [](Program& program) { program.lines[1].line = 0; },
        [](Program& program) { program.agents.clear(); },
        [](Program& program) {
            program.agents.push_back({"late", 32, {}});
        },
        [](Program& program) { program.agents[0].variables[0].type = 3; },
        [](Program& program) { program.ports.clear(); },
        [](Program& program) { program.ports[0].type = 1; },
        [](Program& program) { program.types[1].elementType = 1; },
        [](Program& program) { program.types[1].upper = 1; },
        [](Program& program) { program.types[2].members[0].type = 9; },
    };
    for (const auto& damage : damages) {
        Program program = version1Program();
        damage(program);
        CHECK_THAT(refusalOf(encodePcode(program)), Contains("invalid P-code"));
    }
}
