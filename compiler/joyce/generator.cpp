// The code follows the text operation for operation. Nothing is optimised, so that timings can be
// set beside the 1989 paper's and every failure happens when the program runs.
#include "compiler/joyce/generator.hpp"

#include "compiler/joyce/instruction.hpp"
#include "compiler/joyce/limits.hpp"

#include <fmt/core.h>

#include <bit>

namespace multimax::joyce {
namespace {

using Address = std::uint32_t;

// An operation in its forms for one word, for a real, and for an array or record.
struct Forms {
    Operation simple;
    Operation real = simple;
    Operation structured = simple;
};

constexpr Forms fetching{Operation::Value, Operation::ValueReal, Operation::ValueStructured};
constexpr Forms assigning{Operation::Assign, Operation::AssignReal, Operation::AssignStructured};

Forms formsOf(TokenKind binaryOperator) {
    using enum Operation;
    switch (binaryOperator) {
    case TokenKind::Equal: return {Equal, EqualReal, EqualStructured};
    case TokenKind::NotEqual: return {NotEqual, NotEqualReal, NotEqualStructured};
    case TokenKind::Less: return {Less, LessReal, LessStructured};
    case TokenKind::NotGreater: return {NotGreater, NotGreaterReal, NotGreaterStructured};
    case TokenKind::Greater: return {Greater, GreaterReal, GreaterStructured};
    case TokenKind::NotLess: return {NotLess, NotLessReal, NotLessStructured};
    case TokenKind::Plus: return {Add, AddReal};
    case TokenKind::Minus: return {Subtract, SubtractReal};
    case TokenKind::Star: return {Multiply, MultiplyReal};
    case TokenKind::Slash: return {DivideReal};
    case TokenKind::Div: return {Divide};
    case TokenKind::Mod: return {Modulo};
    case TokenKind::And: return {And};
    default: return {Or};
    }
}

// The operand of equal_mixed: a bit for each word of a value, set where a real starts.
class RealMap {
public:
    RealMap(const Types& types, const Type& type) : types_(types), bits_((type.words + 31) / 32) {
        mark(type, 0);
    }

    const std::vector<std::uint32_t>& bits() const { return bits_; }

private:
    // A type is walked once and copied after that, which keeps the time linear in the size.
    void mark(const Type& type, std::uint32_t start) {
        if (!type.holdsReal)
            return;
        if (const auto [first, isNew] = firstStart_.emplace(&type, start); !isNew) {
            copy(first->second, start, type.words);
        } else if (type.kind == TypeKind::Real) {
            bits_[start / 32] |= 1U << start % 32;
        } else if (type.kind == TypeKind::Array) {
            const Type& element = types_[type.elementType];
            mark(element, start);
            copy(start, start + element.words, type.words - element.words);
        } else {
            for (const Member& field : type.members)
                mark(types_[field.type], start + field.offset / wordBytes);
        }
    }

    // Upward, so that an overlapping copy repeats its pattern.
    void copy(std::uint32_t from, std::uint32_t to, std::uint32_t count) {
        for (; count > 0; --count, ++from, ++to)
            bits_[to / 32] |= (bits_[from / 32] >> from % 32 & 1U) << to % 32;
    }

    const Types& types_;
    std::vector<std::uint32_t> bits_;
    std::unordered_map<const Type*, std::uint32_t> firstStart_;
};

// A port that spans several lines is named on one.
std::string onOneLine(std::string_view text) {
    std::string line;
    for (const char character : text)
        if (static_cast<unsigned char>(character) > ' ')
            line += character;
        else if (!line.ends_with(' '))
            line += ' ';
    return line;
}

class Generator {
public:
    Generator(const CheckedProgram& checked, const Sources& sources, Reporter& reporter)
        : checked_(checked), sources_(sources), reporter_(reporter) {}

    Program run() {
        for (const Agent* agent : checked_.agents)
            procedure(*agent);
        for (const auto& [activation, agent] : activations_)
            aim(activation, headers_.at(agent));
        for (const Agent* agent : checked_.agents)
            measureStack(*agent);
        program_.initialAgent = headers_.at(checked_.initialAgent);
        program_.types.assign(checked_.types.begin(), checked_.types.end());
        for (const SourceFile& file : sources_.files())
            program_.files.push_back(file.name);
        return std::move(program_);
    }

private:
    // Procedures

    void procedure(const Agent& agent) {
        const Address header = emit(agent.name.position, Operation::Agent,
                                    {agent.parameterWords, agent.variableWords, 0});
        headers_.emplace(&agent, header);
        program_.agents.push_back({std::string(agent.name.text), header, agent.layout});
        execute(agent.body);
        emit(agent.end, Operation::End);
    }

    // The stack is empty at every jump, so one pass in address order finds its greatest depth.
    void measureStack(const Agent& agent) {
        const Address header = headers_.at(&agent);
        std::int64_t depth = 0;
        std::int64_t greatest = 0;
        for (Instruction step = at(header); step.operation() != Operation::End;
             step = at(step.nextAddress())) {
            const StackEffect effect = step.effect();
            depth += effect.pushed - effect.popped;
            greatest = std::max(greatest, depth);
        }
        if (greatest > limits::stackWords)
            reporter_.fatal(
                agent.name.position,
                fmt::format("the expressions of '{}' need {} words, over the limit of {}",
                            agent.name.text, greatest, limits::stackWords));
        setLastOperand(header, greatest);
    }

    // Statements

    void execute(const Statements& statements) {
        for (const Statement& statement : statements)
            std::visit([&](const auto& form) { execute(form); }, statement.form);
    }

    void execute(const Assignment& assignment) {
        pushAddress(assignment.target);
        push(assignment.value);
        emit(assignment.position, assigning, *assignment.target.type);
    }

    void execute(const PortStatement& statement) {
        const Expression& port = statement.port.access;
        pushAddress(port);
        note(statement.port);
        emit(statement.position, Operation::Channel, {std::ssize(port.type->members)});
    }

    void execute(const Command& command) {
        const std::int64_t words = pushOperands(command);
        note(command.port);
        emit(command.position, command.isOutput ? Operation::Output : Operation::Input,
             {command.symbolIndex, words});
    }

    void execute(const Activation& activation) {
        for (const Expression& argument : activation.arguments)
            push(argument);
        activations_.emplace_back(emit(activation.name.position, Operation::Activate, {0}),
                                  activation.agent);
    }

    void execute(const IfStatement& statement) {
        std::vector<Address> exits;
        for (const Branch& branch : statement.branches) {
            push(branch.condition);
            const Address skip = emit(branch.position, Operation::JumpFalse, {0});
            execute(branch.body);
            if (branch.elsePosition)
                exits.push_back(emit(*branch.elsePosition, Operation::Jump, {0}));
            aim(skip, here());
        }
        execute(statement.otherwise);
        for (const Address exit : exits)
            aim(exit, here());
    }

    void execute(const WhileStatement& loop) {
        const Address test = here();
        push(loop.condition);
        const Address exit = emit(loop.position, Operation::JumpFalse, {0});
        execute(loop.body);
        aim(emit(loop.position, Operation::Jump, {0}), test);
        aim(exit, here());
    }

    void execute(const PollStatement& poll) {
        const Address firstGuard = here();
        std::vector<Address> exits;
        for (const auto& [command, condition, body] : poll.alternatives) {
            const std::int64_t words = pushOperands(command);
            if (condition)
                push(*condition);
            else
                emit(command.position, Operation::Constant, {1});
            note(command.port);
            const Address guard = emit(
                command.position, command.isOutput ? Operation::PollOutput : Operation::PollInput,
                {command.symbolIndex, words, 0});
            execute(body);
            exits.push_back(emit(command.position, Operation::Jump, {0}));
            aim(guard, here());
        }
        aim(emit(poll.position, Operation::PollAgain, {0}), firstGuard);
        for (const Address exit : exits)
            aim(exit, here());
    }

    // Pushes the port, and the message or its variable's address. Returns the message's words.
    std::int64_t pushOperands(const Command& command) {
        push(command.port.access);
        if (!command.message)
            return 0;
        command.isOutput ? push(*command.message) : pushAddress(*command.message);
        return command.message->type->words;
    }

    // Records the port that the next operation names.
    void note(const Port& port) {
        program_.ports.push_back({here(), onOneLine(port.text), port.access.type->index});
    }

    // Expressions

    void push(const Expression& expression) {
        std::visit([&](const auto& form) { push(expression, form); }, expression.form);
    }

    void push(const Expression& expression, const Literal& literal) {
        const Position position = expression.position;
        if (const auto* real = std::get_if<double>(&literal.value)) {
            const auto bits = std::bit_cast<std::int64_t>(*real);
            emit(position, Operation::ConstantReal, {bits & UINT32_MAX, bits >> 32});
        } else if (const auto* text = std::get_if<Text>(&literal.value)) {
            emit(position, Operation::ConstantStructured,
                 {expression.type->words, std::ssize(**text)});
            for (const char byte : **text)
                append(position, static_cast<unsigned char>(byte));
        } else {
            emit(position, Operation::Constant, {std::get<std::int64_t>(literal.value)});
        }
    }

    void push(const Expression& expression, const NilPort&) {
        emit(expression.position, Operation::Constant, {nilPort});
    }

    void push(const Expression& expression, const Access& access) {
        const Type& type = *expression.type;
        const auto [offset, rest] = foldFields(access);
        if (rest.empty() && !type.isStructured()) {
            emit(expression.position,
                 type.kind == TypeKind::Real ? Operation::VariableReal : Operation::Variable,
                 {offset});
        } else {
            pushAddress(expression);
            emit(expression.position, fetching, type);
        }
    }

    void push(const Expression& expression, const Constructor& constructor) {
        push(*constructor.operand);
        const Type& from = *constructor.operand->type;
        const Type& to = *expression.type;
        if (&from == &to)
            return;
        if (to.kind == TypeKind::Real)
            emit(expression.position, Operation::ToReal);
        else if (from.kind == TypeKind::Real)
            emit(expression.position, Operation::ToInteger);
        else if (from.first() < to.first() || from.last() > to.last())
            emit(expression.position, Operation::Range, {to.last(), to.first()});
    }

    void push(const Expression& expression, const Unary& unary) {
        push(*unary.operand);
        if (unary.sign == TokenKind::Not)
            emit(expression.position, Operation::Not);
        else if (unary.sign == TokenKind::Minus)
            emit(expression.position, {Operation::Minus, Operation::MinusReal}, *expression.type);
    }

    void push(const Expression&, const Chain& chain) {
        push(chain.operands[0]);
        for (std::size_t i = 0; i < chain.operators.size(); ++i) {
            const auto [kind, position] = chain.operators[i];
            const Expression& right = chain.operands[i + 1];
            push(right);
            if (right.type->isStructured() && right.type->holdsReal)
                compareMixed(chain.operators[i], *right.type);
            else
                emit(position, formsOf(kind), *right.type);
        }
    }

    // Comparing word by word would tell -0.0 from 0.0.
    void compareMixed(Operator relation, const Type& type) {
        const RealMap reals(checked_.types, type);
        emit(relation.position, Operation::EqualMixed, {type.words, std::ssize(reals.bits())});
        for (const std::uint32_t word : reals.bits())
            append(relation.position, word);
        if (relation.kind == TokenKind::NotEqual)
            emit(relation.position, Operation::Not);
    }

    void pushAddress(const Expression& variable) {
        const auto [offset, rest] = foldFields(std::get<Access>(variable.form));
        emit(variable.position, Operation::Address, {offset});
        for (const Selector& selector : rest) {
            if (selector.index) {
                const Type& array = *selector.array;
                push(*selector.index);
                emit(selector.field.position, Operation::Index,
                     {array.upper, array.lower,
                      checked_.types[array.elementType].words * wordBytes});
            } else if (selector.offset != 0) {
                emit(selector.field.position, Operation::Field, {selector.offset});
            }
        }
    }

    // The offset that is known before the first index, and the selectors from there on.
    static std::pair<std::uint32_t, std::span<const Selector>> foldFields(const Access& access) {
        std::uint32_t offset = access.offset;
        std::span<const Selector> rest = access.selectors;
        for (; !rest.empty() && !rest.front().index; rest = rest.subspan(1))
            offset += rest.front().offset;
        return {offset, rest};
    }

    // Code

    Address here() const { return static_cast<Address>(program_.code.size() * wordBytes); }
    Instruction at(Address address) const { return {program_.code, address}; }

    Address emit(Position position, Operation operation,
                 std::initializer_list<std::int64_t> operands = {}) {
        const LineEntry entry{here(), sources_.fileIndex(position.inclusion), position.line};
        std::vector<LineEntry>& lines = program_.lines;
        if (lines.empty() || lines.back().file != entry.file || lines.back().line != entry.line)
            lines.push_back(entry);
        append(position, codeOf(operation));
        for (const std::int64_t operand : operands)
            append(position, operand);
        return entry.address;
    }

    void emit(Position position, Forms forms, const Type& type) {
        if (type.isStructured())
            emit(position, forms.structured, {type.words});
        else
            emit(position, type.kind == TypeKind::Real ? forms.real : forms.simple);
    }

    void append(Position position, std::int64_t word) {
        if (program_.code.size() == limits::codeWords)
            reporter_.fatal(position,
                            fmt::format("the program is over the limit of {} words of code",
                                        limits::codeWords));
        program_.code.push_back(static_cast<std::int32_t>(word));
    }

    void setLastOperand(Address operation, std::int64_t value) {
        program_.code[at(operation).nextAddress() / wordBytes - 1] =
            static_cast<std::int32_t>(value);
    }

    void aim(Address operation, Address target) {
        setLastOperand(operation, std::int64_t{target} - operation);
    }

    const CheckedProgram& checked_;
    const Sources& sources_;
    Reporter& reporter_;
    Program program_;
    std::unordered_map<const Agent*, Address> headers_;
    std::vector<std::pair<Address, const Agent*>> activations_;
};

} // namespace

Program generate(const CheckedProgram& checked, const Sources& sources, Reporter& reporter) {
    return Generator(checked, sources, reporter).run();
}

} // namespace multimax::joyce
