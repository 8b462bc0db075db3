#include "compiler/joyce/checker.hpp"

#include "compiler/joyce/limits.hpp"
#include "compiler/joyce/operations.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::joyce {
namespace {

using Kind = Entity::Kind;

constexpr std::int32_t stringLength = 80;

std::uint32_t indexOf(const Type* type) {
    return type != nullptr ? type->index : noType;
}

} // namespace

CheckedProgram Checker::check(Definitions& program, Reporter& reporter) {
    Checker checker(reporter);
    checker.predefine();
    checker.scopes_.open(program);
    checker.checkDefinitions(program);
    checker.checkInitialAgent();
    checker.program_.names.outermostScope = checker.scopes_.lastName();
    return std::move(checker.program_);
}

Checker::Checker(Reporter& reporter)
    : reporter_(reporter), scopes_(reporter, program_.names.all),
      integer_(&newType("integer", TypeKind::Integer)), real_(&newType("real", TypeKind::Real)),
      boolean_(&newType("boolean", TypeKind::Boolean)), char_(&newType("char", TypeKind::Char)) {
    text_.kind = TypeKind::Array;
}

void Checker::predefine() {
    Type& string = newType("string", TypeKind::Array);
    string.indexType = integer_->index;
    string.elementType = char_->index;
    string.lower = 1;
    string.upper = stringLength;
    string.words = stringLength;

    // The kernel knows these symbols by their positions.
    const std::pair<std::string_view, const Type*> alphabet[] = {
        {"write", char_},     {"writeint", integer_}, {"writereal", real_},  {"writestr", &string},
        {"writeln", nullptr}, {"read", char_},        {"readint", integer_}, {"readreal", real_},
        {"eof", boolean_},    {"seekeof", boolean_},  {"clock", integer_}};
    Type& system = newType("system", TypeKind::Port);
    for (const auto& [symbol, message] : alphabet)
        addMember(system, {symbol, {}}, message);
    system_ = &system;

    scopes_.open();
    for (const Type& type : program_.types)
        scopes_.define({type.name, {}}, {Kind::Type, &type});
    scopes_.define({"false", {}}, {Kind::Constant, boolean_, std::int64_t{0}});
    scopes_.define({"true", {}}, {Kind::Constant, boolean_, std::int64_t{1}});
    scopes_.define({"maxint", {}}, {Kind::Constant, integer_, std::int64_t{INT32_MAX}});
    scopes_.define({"console", {}}, {Kind::Constant, system_, std::int64_t{consolePort}});
}

void Checker::checkInitialAgent() {
    const Agent& agent = *program_.initialAgent;
    if (agent.parameterCount == 0)
        return;
    const Type* type = typeAt(agent.layout.front().type);
    if (agent.parameterCount > 1 || (type != nullptr && type != system_))
        reporter_.error(agent.name.position,
                        fmt::format("the initial agent '{}' may have only one parameter, of the "
                                    "predefined type 'system'",
                                    agent.name.text),
                        "the last agent of a program is the one that starts");
}

void Checker::checkDefinitions(Definitions& definitions) {
    for (Definition& definition : definitions)
        std::visit([&](auto& form) { define(form); }, definition);
}

void Checker::define(ConstantDefinition& definition) {
    const Datum value = evaluate(definition.value);
    scopes_.define(definition.name, {Kind::Constant, definition.value.type, value});
}

void Checker::define(TypeDefinition& definition) {
    const Type* type =
        std::visit([&](auto& form) { return build(definition.name, form); }, definition.type);
    scopes_.define(definition.name, {Kind::Type, type});
}

void Checker::define(std::unique_ptr<Agent>& agent) {
    const std::size_t number = program_.agents.size();
    program_.agents.push_back(agent.get());
    program_.names.agentScopes.emplace_back();
    scopes_.define(agent->name, {.kind = Kind::Agent, .agent = agent.get()});
    scopes_.open(agent->definitions, agent->variables);
    agent->parameterWords = defineVariables(*agent, agent->parameters, true);
    agent->parameterCount = agent->layout.size();
    checkDefinitions(agent->definitions);
    agent->variableWords = defineVariables(*agent, agent->variables, false);
    if (const std::int64_t words = agent->parameterWords + agent->variableWords;
        words > limits::variableWords)
        reporter_.error(agent->name.position,
                        fmt::format("the variables of '{}' take {} words, over the limit of {}",
                                    agent->name.text, words, limits::variableWords));
    check(agent->body);
    program_.names.agentScopes[number] = scopes_.lastName();
    scopes_.close();
    program_.initialAgent = agent.get(); // the last to end is the last at the outermost level
}

// Returns their size in words. Parameters lie as they were pushed, with the last one lowest. No
// name is defined before all the types are found, so none hides the type of a later one.
std::int64_t Checker::defineVariables(Agent& agent, const std::vector<Group>& groups,
                                      bool areParameters) {
    const auto wordsOf = [](const Type* type) { return type != nullptr ? type->words : 0; };
    std::vector<std::pair<Name, const Type*>> variables;
    std::int64_t total = 0;
    for (const Group& group : groups) {
        const Type* type = findType(group.type);
        for (const Name& name : group.names) {
            variables.emplace_back(name, type);
            total += wordsOf(type);
        }
    }
    std::int64_t before = 0;
    for (const auto& [name, type] : variables) {
        const std::int64_t word =
            areParameters ? total - before - wordsOf(type) : agent.parameterWords + before;
        const auto offset = static_cast<std::uint32_t>(word * wordBytes);
        scopes_.define(name, {.kind = Kind::Variable, .type = type, .offset = offset});
        agent.layout.push_back({std::string(name.text), indexOf(type), offset});
        before += wordsOf(type);
    }
    return total;
}

Type& Checker::newType(std::string_view name, TypeKind kind) {
    Type& type = program_.types.emplace_back();
    type.name = name;
    type.kind = kind;
    type.index = static_cast<std::uint32_t>(program_.types.size() - 1);
    type.holdsPort = kind == TypeKind::Port;
    type.holdsReal = kind == TypeKind::Real;
    type.words = type.isStructured() ? 0 : type.holdsReal ? 2 : 1;
    return type;
}

const Type* Checker::build(const Name& name, EnumeratedType& form) {
    Type& type = newType(name.text, TypeKind::Enumerated);
    for (const Name& constant : form.constants) {
        scopes_.define(constant, {Kind::Constant, &type, std::int64_t{std::ssize(type.members)}});
        type.members.push_back({std::string(constant.text)});
    }
    return &type;
}

const Type* Checker::build(const Name& name, ArrayType& form) {
    const Datum lower = evaluate(form.lower);
    const Datum upper = evaluate(form.upper);
    const Type* index = form.lower.type;
    const Type* element = findType(form.element);
    if (index == nullptr || form.upper.type == nullptr || element == nullptr)
        return nullptr;
    if (!index->isOrdinal() || index != form.upper.type) {
        reporter_.error((index->isOrdinal() ? form.upper : form.lower).position,
                        fmt::format("the bounds of an array cannot be {} and {}", describe(index),
                                    describe(form.upper.type)),
                        "both are of one integer, boolean, char or enumerated type");
        return nullptr;
    }
    Type& type = newType(name.text, TypeKind::Array);
    type.indexType = index->index;
    type.elementType = element->index;
    type.lower = static_cast<std::int32_t>(std::get<std::int64_t>(lower));
    type.upper = static_cast<std::int32_t>(std::get<std::int64_t>(upper));
    if (type.lower > type.upper) {
        reporter_.error(form.lower.position, "the lower bound is above the upper bound");
        return nullptr;
    }
    const std::int64_t count = std::int64_t{type.upper} - type.lower + 1;
    return contain(name, type, *element, count) ? &type : nullptr;
}

const Type* Checker::build(const Name& name, RecordType& form) {
    Type& type = newType(name.text, TypeKind::Record);
    bool known = true;
    for (const Group& group : form.fields) {
        const Type* fieldType = findType(group.type);
        for (const Name& field : group.names) {
            addMember(type, field, fieldType, type.words * wordBytes);
            known = known && fieldType != nullptr && contain(name, type, *fieldType, 1);
        }
    }
    return known ? &type : nullptr;
}

const Type* Checker::build(const Name& name, PortType& form) {
    Type& type = newType(name.text, TypeKind::Port);
    bool known = true;
    for (const SymbolClass& symbol : form.alphabet) {
        const Type* message = nullptr;
        if (symbol.message) {
            message = findType(*symbol.message);
            known = known && message != nullptr;
            if (message != nullptr && message->holdsPort)
                reporter_.error(symbol.message->position,
                                fmt::format("a message cannot be or contain a port, as '{}' does",
                                            message->name),
                                "ports are passed only as parameters");
        }
        addMember(type, symbol.name, message);
    }
    return known ? &type : nullptr;
}

void Checker::addMember(Type& type, const Name& name, const Type* memberType,
                        std::uint32_t offset) {
    if (!type.memberIndex.emplace(lowerCase(name.text), type.members.size()).second)
        reporter_.error(name.position,
                        fmt::format("'{}' is defined twice in '{}'", name.text, type.name));
    type.members.push_back({std::string(name.text), indexOf(memberType), offset});
}

// Adds `count` values of the type `part` to `whole`, unless that passes a limit.
bool Checker::contain(const Name& name, Type& whole, const Type& part, std::int64_t count) {
    const std::int64_t words = whole.words + count * part.words;
    if (words > limits::typeWords) {
        reporter_.error(name.position, fmt::format("the type '{}' is over the limit of {} words",
                                                   name.text, limits::typeWords));
        return false;
    }
    if (part.depth == limits::nesting) {
        reporter_.error(name.position,
                        fmt::format("the type '{}' is nested over the limit of {} levels",
                                    name.text, limits::nesting));
        return false;
    }
    whole.words = static_cast<std::uint32_t>(words);
    whole.depth = std::max(whole.depth, part.depth + 1);
    whole.holdsPort |= part.holdsPort;
    whole.holdsReal |= part.holdsReal;
    return true;
}

const Type* Checker::findType(const Name& name) {
    const Entity* entity = scopes_.find(name, {Kind::Type}, "a type");
    return entity != nullptr ? entity->type : nullptr;
}

// The value of a Constant. It means nothing if the constant's type comes out null.
Datum Checker::evaluate(Expression& constant) {
    if (check(constant) == nullptr)
        return {};
    const auto* unary = std::get_if<Unary>(&constant.form);
    const Expression& operand = unary != nullptr ? *unary->operand : constant;
    if (const auto* access = std::get_if<Access>(&operand.form)) {
        reporter_.error(operand.position,
                        fmt::format("'{}' is a variable, not a constant", access->name.text));
        constant.type = nullptr;
        return {};
    }
    const Datum& value = std::get<Literal>(operand.form).value;
    if (unary == nullptr || unary->sign == TokenKind::Plus)
        return value;
    if (constant.type == real_)
        return -std::get<double>(value);
    if (std::get<std::int64_t>(value) == INT32_MIN) {
        reporter_.error(constant.position, "this constant is too large for an integer");
        constant.type = nullptr;
    }
    return -std::get<std::int64_t>(value);
}

} // namespace multimax::joyce
