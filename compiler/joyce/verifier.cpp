#include "compiler/joyce/verifier.hpp"

#include "compiler/joyce/instruction.hpp"
#include "compiler/joyce/limits.hpp"
#include "support/errors.hpp"

#include <fmt/core.h>

namespace multimax::joyce {
namespace {

void require(bool holds, std::string_view fault) {
    if (!holds)
        throw InputError(std::string(fault));
}

void require(bool holds, const Instruction& instruction, std::string_view fault) {
    if (!holds)
        throw InputError(fmt::format("'{}' at address {} {}", instruction.info().name,
                                     instruction.address(), fault));
}

bool within(std::int64_t value, std::int64_t least, std::int64_t greatest) {
    return value >= least && value <= greatest;
}

// Whether `words` words at a byte offset lie inside a block of `blockWords`.
bool fits(std::int64_t offset, std::int64_t words, std::int64_t blockWords) {
    return offset >= 0 && offset % wordBytes == 0 && offset / wordBytes + words <= blockWords;
}

bool namesPort(Operation operation) {
    return operation >= Operation::Channel && operation <= Operation::PollInput;
}

class Verifier {
public:
    explicit Verifier(const Program& program) : program_(program), marks_(program.code.size()) {}

    void run() {
        for (std::size_t index = 0; index < program_.types.size(); ++index)
            checkType(program_.types[index], index);
        require(within(std::ssize(program_.code), 1, limits::codeWords),
                "the code is empty or too long");
        findOperations();
        checkTables();
        for (std::size_t i = 0; i < program_.agents.size(); ++i)
            checkProcedure(program_.agents[i], i + 1 < program_.agents.size()
                                                   ? program_.agents[i + 1].address
                                                   : size());
    }

private:
    enum class Mark : std::uint8_t { Operand, Operation, StackEmpty };

    // A type refers only to earlier ones, so none contains itself.
    void checkType(const TypeInfo& type, std::size_t index) {
        require(type.kind <= TypeKind::Port, "a type is of no known kind");
        int depth = 0;
        const auto part = [&](std::uint32_t other) -> const TypeInfo& {
            require(other < index, "a type refers to one that does not come before it");
            if (type.kind != TypeKind::Port)
                depth = std::max(depth, depths_[other] + 1);
            return program_.types[other];
        };
        std::int64_t words = type.kind == TypeKind::Real     ? 2
                             : type.kind == TypeKind::Record ? 0
                                                             : 1;
        if (type.kind == TypeKind::Array) {
            part(type.indexType);
            words = (std::int64_t{type.upper} - type.lower + 1) * part(type.elementType).words;
        }
        for (const Member& member : type.members) {
            if (type.kind == TypeKind::Record) {
                require(member.offset == words * wordBytes, "a field has the wrong offset");
                words += part(member.type).words;
            } else if (member.type != noType) {
                part(member.type);
            }
        }
        require(words == type.words && within(words, 1, limits::typeWords),
                "a type has the wrong size");
        require(depth <= limits::nesting, "a type is nested too deeply");
        depths_.push_back(depth);
    }

    void findOperations() {
        for (std::uint32_t address = 0; address < size(); address = at(address).nextAddress()) {
            if (!at(address).isWhole())
                throw InputError(fmt::format("there is no whole operation at address {}", address));
            marks_[address / wordBytes] = Mark::Operation;
        }
    }

    template <class Entry>
    void checkAddresses(const std::vector<Entry>& table, std::string_view fault) const {
        std::int64_t previous = -1;
        for (const Entry& entry : table) {
            require(entry.address > previous && isOperation(entry.address), fault);
            previous = entry.address;
        }
    }

    void checkTables() const {
        checkAddresses(program_.lines, "the line table has a bad address");
        checkAddresses(program_.agents, "the agent table has a bad address");
        checkAddresses(program_.ports, "the port table has a bad address");
        require(!program_.lines.empty() && program_.lines[0].address == 0 &&
                    !program_.agents.empty() && program_.agents[0].address == 0,
                "the tables do not cover the code");
        for (const LineEntry& entry : program_.lines)
            require(entry.file < program_.files.size() && within(entry.line, 1, INT32_MAX),
                    "the line table names a line that does not exist");
        for (const PortUse& port : program_.ports)
            require(namesPort(at(port.address).operation()) && port.type < program_.types.size() &&
                        program_.types[port.type].kind == TypeKind::Port,
                    "the port table names something that is not a port");
        require(isHeader(program_.initialAgent) &&
                    within(at(program_.initialAgent).operand(0), 0, 1),
                "the initial agent is not a procedure with at most one parameter word");
    }

    void checkProcedure(const AgentInfo& agent, std::uint32_t end) {
        require(isHeader(agent.address), "the agent table names something that is not a procedure");
        const Instruction header = at(agent.address);
        const std::int64_t variableWords = std::int64_t{header.operand(0)} + header.operand(1);
        const std::int64_t stackWords = header.operand(2);
        require(header.operand(0) >= 0 && header.operand(1) >= 0 &&
                    variableWords <= limits::variableWords &&
                    within(stackWords, 0, limits::stackWords),
                header, "has a bad size");
        for (const Member& variable : agent.variables)
            require(variable.type < program_.types.size() &&
                        fits(variable.offset, program_.types[variable.type].words, variableWords),
                    header, "has a variable outside its record");

        // Jumps leave and arrive with an empty stack, so the depth is the same on every path.
        std::vector<Instruction> jumps;
        std::int64_t depth = 0;
        Instruction step = header;
        while (step.nextAddress() < end) {
            step = at(step.nextAddress());
            if (depth == 0)
                marks_[step.address() / wordBytes] = Mark::StackEmpty;
            checkOperands(step, variableWords);
            const StackEffect effect = step.effect();
            require(effect.popped <= depth, step, "pops more than the stack holds");
            depth += effect.pushed - effect.popped;
            require(depth <= stackWords, step, "overflows the declared stack");
            require(depth == 0 || effect.pushed > 0, step, "leaves values on the stack");
            if (step.hasTarget() && step.operation() != Operation::Activate)
                jumps.push_back(step);
        }
        require(step.operation() == Operation::End, header, "has no 'end'");
        for (const Instruction& jump : jumps)
            require(within(jump.target(), agent.address, end - 1) && isOperation(jump.target()) &&
                        marks_[jump.target() / wordBytes] == Mark::StackEmpty,
                    jump, "does not lead to a statement of its procedure");
    }

    void checkOperands(const Instruction& step, std::int64_t variableWords) const {
        const auto operand = [&](std::size_t index) { return std::int64_t{step.operand(index)}; };
        const auto check = [&](bool holds) { require(holds, step, "has a bad operand"); };
        if (step.info().operands.starts_with("words"))
            check(within(operand(0), 1, limits::typeWords));
        if (namesPort(step.operation()))
            checkPort(step);
        switch (step.operation()) {
        case Operation::Agent: require(false, step, "is not in the agent table"); break;
        case Operation::Address:
        case Operation::Variable:
        case Operation::VariableReal:
            require(fits(operand(0), step.effect().pushed, variableWords), step,
                    "is outside the agent's variables");
            break;
        case Operation::Field: check(fits(operand(0), 1, variableWords)); break;
        case Operation::Index:
            check(operand(0) >= operand(1) && operand(2) > 0 && operand(2) % wordBytes == 0 &&
                  (operand(0) - operand(1) + 1) * (operand(2) / wordBytes) <= variableWords);
            break;
        case Operation::ValueStructured:
        case Operation::AssignStructured: check(operand(0) <= variableWords); break;
        case Operation::ConstantStructured: check(operand(1) <= operand(0)); break;
        case Operation::EqualMixed: check(operand(1) == (operand(0) + 31) / 32); break;
        case Operation::Range: check(operand(0) >= operand(1)); break;
        case Operation::Activate:
            require(isHeader(step.target()), step, "does not lead to a procedure");
            break;
        default: break;
        }
    }

    void checkPort(const Instruction& step) const {
        const PortUse* port = program_.portAt(step.address());
        require(port != nullptr, step, "is not in the port table");
        const std::vector<Member>& alphabet = program_.types[port->type].members;
        if (step.operation() == Operation::Channel) {
            require(step.operand(0) == std::ssize(alphabet), step, "has the wrong alphabet");
            return;
        }
        require(within(step.operand(0), 0, std::ssize(alphabet) - 1), step, "has a bad symbol");
        const std::uint32_t message = alphabet[step.operand(0)].type;
        const std::int64_t words = message != noType ? program_.types[message].words : 0;
        require(step.operand(1) == words, step, "has a message of the wrong size");
    }

    std::uint32_t size() const { return static_cast<std::uint32_t>(marks_.size() * wordBytes); }
    Instruction at(std::int64_t address) const {
        return {program_.code, static_cast<std::uint32_t>(address)};
    }
    bool isOperation(std::int64_t address) const {
        return fits(address, 1, std::ssize(marks_)) && marks_[address / wordBytes] != Mark::Operand;
    }
    bool isHeader(std::int64_t address) const {
        return isOperation(address) && at(address).operation() == Operation::Agent;
    }

    const Program& program_;
    std::vector<Mark> marks_; // for each word of code
    std::vector<int> depths_; // for each type checked
};

} // namespace

void verify(const Program& program) {
    Verifier(program).run();
}

} // namespace multimax::joyce
