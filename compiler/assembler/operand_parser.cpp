#include "compiler/assembler/operand_parser.hpp"

#include "compiler/assembler/expression_parser.hpp"
#include "compiler/assembler/registers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multimax::assembler {
namespace {

using ns32000::OperandKind;
namespace mode_code = ns32000::mode_code;

constexpr std::array<std::string_view, 4> scaleNames = {"b", "w", "d", "q"};
constexpr std::array<std::string_view, 8> listNames = {"r0", "r1", "r2", "r3",
                                                       "r4", "r5", "r6", "r7"};
constexpr std::array<std::string_view, 8> reversedListNames = {"r7", "r6", "r5", "r4",
                                                               "r3", "r2", "r1", "r0"};
constexpr std::array<std::string_view, 3> stringOptionNames = {"b", "w", "u"};

class OperandParser {
public:
    OperandParser(const ns32000::Opcode& opcode, const ns32000::OperandSpec& spec,
                  const Scanner& scanner, Program& program)
        : opcode_(opcode), spec_(spec), scanner_(scanner), program_(program) {
        operand_.place = scanner.place();
    }

    Operand run() {
        if (scanner_.atEnd())
            scanner_.failExpecting("an operand");
        std::int64_t& code = operand_.value.offset;
        switch (spec_.kind) {
        case OperandKind::General: general(); break;
        case OperandKind::Branch: branch(); break;
        case OperandKind::Register: code = oneOf(listNames); break;
        case OperandKind::ProcessorRegister: code = processorRegister(); break;
        case OperandKind::MmuRegister: code = oneOf(ns32000::mmuRegisterNames); break;
        case OperandKind::StringOptions: code = stringOptions(); break;
        case OperandKind::ConfigOptions: code = setOf(ns32000::configOptionNames); break;
        case OperandKind::RegisterList: code = setOf(listNames); break;
        case OperandKind::ReversedList: code = setOf(reversedListNames); break;
        default: scanner_.accept("$"); operand_.value = expression();
        }
        scanner_.expectEnd();
        return operand_;
    }

private:
    Expression expression() { return parseExpression(scanner_, program_); }
    void setMode(unsigned code) { operand_.mode = static_cast<std::uint8_t>(code); }
    [[noreturn]] void fail(const std::string& message) const {
        throw Mistake(operand_.place, message);
    }

    template <std::size_t Count>
    std::uint8_t oneOf(const std::array<std::string_view, Count>& names) {
        const Scanner start = scanner_;
        if (const auto index = indexOfName(names, scanner_.word()))
            return *index;
        std::vector<std::string_view> choices(names.begin(), names.end());
        std::erase(choices, "");
        std::ranges::sort(choices);
        start.failExpecting(fmt::format("one of {}", fmt::join(choices, ", ")));
    }

    // Set = "[" [ Name { "," Name } ] "]" .
    template <std::size_t Count>
    unsigned setOf(const std::array<std::string_view, Count>& names) {
        unsigned bits = 0;
        scanner_.expect("[");
        if (scanner_.accept("]"))
            return bits;
        do
            bits |= 1U << oneOf(names);
        while (scanner_.accept(","));
        scanner_.expect("]");
        return bits;
    }

    unsigned stringOptions() {
        constexpr unsigned whileMatch = 2, untilMatch = 4;
        const unsigned bits = setOf(stringOptionNames);
        if ((bits & whileMatch) != 0 && (bits & untilMatch) != 0)
            fail("a string instruction runs either while (w) or until (u) a match, not both");
        return (bits & untilMatch) != 0 ? bits | whileMatch : bits;
    }

    // National's manuals call `us` the UPSR.
    std::uint8_t processorRegister() {
        if (lowerCase(scanner_.rest()) != "upsr")
            return oneOf(ns32000::processorRegisterNames);
        scanner_.skipRest();
        return 0;
    }

    std::optional<Register> acceptRegister() {
        Scanner ahead = scanner_;
        const std::optional<Register> found = findRegister(ahead.word());
        if (found)
            scanner_ = ahead;
        return found;
    }

    bool atBase() const {
        Scanner ahead = scanner_;
        return ahead.accept("(") && findRegister(ahead.word());
    }

    // Base = "(" Register ")" .
    std::uint8_t base() {
        scanner_.expect("(");
        const Scanner start = scanner_;
        const std::optional<Register> found = acceptRegister();
        if (!found || found->kind == Register::Kind::Float ||
            found->kind == Register::Kind::TopOfStack)
            start.failExpecting("r0 to r7, fp, sp, sb or pc");
        scanner_.expect(")");
        return found->number;
    }

    // Branch = Expression [ "(" "pc" ")" ] .
    void branch() {
        operand_.value = expression();
        operand_.isBare = !atBase();
        if (!operand_.isBare && base() != ns32000::Pc)
            fail("a branch is relative to pc; jump and jsr take any address");
    }

    // General = ( Register | Mode ) [ "[" Register ":" Scale "]" ] .
    void general() {
        const std::optional<Register> direct = acceptRegister();
        if (!direct)
            memoryOrImmediate();
        if (scanner_.accept("[")) {
            operand_.indexRegister = oneOf(listNames);
            scanner_.expect(":");
            operand_.scale = oneOf(scaleNames);
            scanner_.expect("]");
        }
        if (direct)
            registerMode(*direct);
    }

    void registerMode(const Register& direct) {
        if (direct.kind == Register::Kind::TopOfStack)
            return setMode(mode_code::topOfStack);
        if (direct.kind == Register::Kind::Dedicated)
            fail("fp, sp, sb and pc serve only as bases, as in 0(sp); lprd and sprd move the "
                 "first three");
        const bool wantsFloat = spec_.isFloat && !operand_.scale;
        if (wantsFloat != (direct.kind == Register::Kind::Float))
            fail(fmt::format("{} needs {} here", opcode_.mnemonic,
                             wantsFloat ? "a floating-point register, f0 to f7,"
                                        : "a general register, r0 to r7,"));
        const bool doubled = opcode_.operation == ns32000::Operation::Mei ||
                             opcode_.operation == ns32000::Operation::Dei;
        const bool isPair = wantsFloat ? spec_.bytes == 8 : doubled && spec_.bytes > opcode_.size;
        if (isPair && !operand_.scale && direct.number % 2 != 0)
            fail(fmt::format("{} needs an even register here, the first of a pair",
                             opcode_.mnemonic));
        setMode(mode_code::registerDirect + direct.number);
    }

    // Mode = "@" Expression | External | [ "$" ] ( Real | Expression ) | Relative .
    void memoryOrImmediate() {
        if (scanner_.accept("@")) {
            setMode(mode_code::absolute);
            operand_.value = expression();
            return;
        }
        if (acceptExternal())
            return;
        setMode(mode_code::immediate);
        const bool marked = scanner_.accept("$");
        if (const auto bits = spec_.isFloat ? scanner_.real(spec_.bytes) : std::nullopt) {
            operand_.value = {static_cast<std::int64_t>(*bits)};
            operand_.isRealBits = true;
            return;
        }
        if (marked || !atBase())
            operand_.value = expression();
        if (!marked && scanner_.peek() == '(')
            relative();
        else
            operand_.isBare = !marked;
    }

    // External = "ext" "(" Expression ")" [ ( "+" | "-" ) Expression ] .
    bool acceptExternal() {
        const Scanner start = scanner_;
        if (lowerCase(scanner_.word()) != "ext" || atBase() || !scanner_.accept("(")) {
            scanner_ = start;
            return false;
        }
        setMode(mode_code::external);
        operand_.value = expression();
        scanner_.expect(")");
        if (scanner_.peek() == '+' || scanner_.peek() == '-')
            operand_.outer = expression();
        return true;
    }

    // Relative = [ Expression ] Base | Expression "(" Expression Base ")" .
    void relative() {
        if (atBase()) {
            const std::uint8_t number = base();
            return setMode(number < ns32000::Fp ? mode_code::registerRelative + number
                                                : mode_code::memorySpace + number - ns32000::Fp);
        }
        const Scanner start = scanner_;
        scanner_.expect("(");
        if (scanner_.rest().find('(') == std::string_view::npos)
            scanner_.failExpecting("r0 to r7, fp, sp, sb or pc");
        operand_.outer = operand_.value;
        operand_.value = atBase() ? Expression{} : expression();
        const std::uint8_t number = base();
        if (number < ns32000::Fp || number == ns32000::Pc)
            start.fail("a memory-relative operand goes through fp, sp or sb");
        scanner_.expect(")");
        setMode(mode_code::memoryRelative + number - ns32000::Fp);
    }

    const ns32000::Opcode& opcode_;
    const ns32000::OperandSpec& spec_;
    Scanner scanner_;
    Program& program_;
    Operand operand_;
};

} // namespace

Instruction parseOperands(const ns32000::Opcode& opcode, Scanner& scanner, Program& program) {
    const Scanner start = scanner;
    const std::vector<Scanner> texts = scanner.arguments();
    Instruction instruction{&opcode, std::vector<Operand>(opcode.operandCount)};
    if (texts.empty() && opcode.specs[0].kind == OperandKind::StringOptions)
        return instruction;
    if (texts.size() != opcode.operandCount)
        start.fail(fmt::format("{} takes {} operand{}, not {}", opcode.mnemonic,
                               opcode.operandCount, opcode.operandCount == 1 ? "" : "s",
                               texts.size()));
    for (std::size_t n = 0; n < texts.size(); ++n)
        instruction.operands[n] = OperandParser(opcode, opcode.specs[n], texts[n], program).run();
    return instruction;
}

} // namespace multimax::assembler
