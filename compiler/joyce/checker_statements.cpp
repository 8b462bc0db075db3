#include "compiler/joyce/checker.hpp"

#include <fmt/core.h>

namespace multimax::joyce {

void Checker::check(Statements& statements) {
    for (Statement& statement : statements)
        std::visit([&](auto& form) { check(form); }, statement.form);
}

void Checker::check(Assignment& assignment) {
    const Type* type = checkVariable(assignment.target);
    check(assignment.value);
    require(assignment.value, type, "the assigned value");
}

void Checker::check(PortStatement& statement) {
    checkVariable(statement.port.access);
    requirePort(statement.port);
}

void Checker::check(Command& command) {
    check(command.port.access);
    const Type* port = requirePort(command.port);
    const Member* symbol = port != nullptr ? findMember(*port, command.symbol) : nullptr;
    Expression* message = command.message.get();
    if (message != nullptr)
        command.isOutput ? check(*message) : checkVariable(*message);
    if (symbol == nullptr)
        return;
    command.symbolIndex = static_cast<std::uint32_t>(symbol - port->members.data());
    const Type* carried = typeAt(symbol->type);
    if (message == nullptr && carried != nullptr)
        reporter_.error(command.symbol.position, fmt::format("'{}' needs a message of type {}",
                                                             symbol->name, describe(carried)));
    else if (message != nullptr && carried == nullptr)
        reporter_.error(message->position,
                        fmt::format("'{}' is a signal and carries no message", symbol->name),
                        systemSymbolHint(command));
    else if (message != nullptr)
        require(*message, carried, fmt::format("the message of '{}'", symbol->name),
                systemSymbolHint(command));
}

// Pascal's write and read take any type, but the system channel has a symbol for each.
std::string Checker::systemSymbolHint(const Command& command) const {
    if (command.port.access.type != system_)
        return {};
    const Type* given = command.message->type;
    for (const Member& symbol : system_->members) {
        const Type* carried = typeAt(symbol.type);
        if (symbol.name.starts_with(command.isOutput ? "write" : "read") && carried != nullptr &&
            (carried == given || (given == &text_ && isCharArray(carried))))
            return fmt::format("for {}, use '{}'", describe(given), symbol.name);
    }
    return {};
}

void Checker::check(Activation& activation) {
    const Entity* entity = scopes_.find(activation.name, {Entity::Kind::Agent}, "an agent");
    for (Expression& argument : activation.arguments)
        check(argument);
    if (entity == nullptr || entity->agent == nullptr)
        return;
    const Agent& agent = *entity->agent;
    activation.agent = &agent;
    if (activation.arguments.size() != agent.parameterCount) {
        reporter_.error(activation.name.position,
                        fmt::format("'{}' takes {} parameter{}, not {}", agent.name.text,
                                    agent.parameterCount, agent.parameterCount == 1 ? "" : "s",
                                    activation.arguments.size()),
                        "it is defined at " +
                            reporter_.describe(agent.name.position, activation.name.position));
        return;
    }
    for (std::size_t i = 0; i < agent.parameterCount; ++i)
        require(activation.arguments[i], typeAt(agent.layout[i].type),
                fmt::format("the parameter '{}' of '{}'", agent.layout[i].name, agent.name.text));
}

void Checker::check(IfStatement& statement) {
    for (Branch& branch : statement.branches) {
        checkCondition(branch.condition);
        check(branch.body);
    }
    check(statement.otherwise);
}

void Checker::check(WhileStatement& loop) {
    checkCondition(loop.condition);
    check(loop.body);
}

void Checker::check(PollStatement& poll) {
    for (Guarded& guarded : poll.alternatives) {
        check(guarded.command);
        if (guarded.condition)
            checkCondition(*guarded.condition);
        check(guarded.body);
    }
}

void Checker::checkCondition(Expression& condition) {
    check(condition);
    require(condition, boolean_, "a condition");
}

// Returns the type of a checked port, or null if it is not a port type.
const Type* Checker::requirePort(const Port& port) {
    const Type* type = port.access.type;
    if (type == nullptr || type->kind == TypeKind::Port)
        return type;
    reporter_.error(port.access.position,
                    fmt::format("a port is needed here, not {}", describe(type)));
    return nullptr;
}

} // namespace multimax::joyce
