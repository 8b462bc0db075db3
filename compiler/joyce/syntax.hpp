// The syntax tree. The parser builds it, the checker fills in the members marked "checked", and
// the generator reads it. Whatever the grammar repeats is a list here, so that the tree is no
// deeper than the text is nested.
#pragma once

#include "compiler/joyce/token.hpp"
#include "compiler/joyce/types.hpp"

namespace multimax::joyce {

struct Name {
    std::string_view text;
    Position position;
};

// Expressions

struct Expression;

// Also stands for a constant's name and for `nil`, once they are checked.
struct Literal {
    TokenKind kind = TokenKind::Integer;
    Datum value;
};

struct NilPort {
    Name type;
};

// "[" index "]", or "." field if there is no index.
struct Selector {
    Name field; // for an index, only the position of its bracket or comma
    std::unique_ptr<Expression> index;
    const Type* array = nullptr; // checked
    std::uint32_t offset = 0;    // checked: of the field
};

struct Access {
    Name name;
    std::vector<Selector> selectors;
    std::uint32_t offset = 0; // checked: of the whole variable
};

struct Constructor {
    Name type;
    std::unique_ptr<Expression> operand;
};

struct Unary {
    TokenKind sign = TokenKind::Minus; // or Plus, or Not
    std::unique_ptr<Expression> operand;
};

struct Operator {
    TokenKind kind = TokenKind::Plus;
    Position position;
};

// Operands of one precedence, taken from left to right, with an operator between each two.
struct Chain {
    std::vector<Expression> operands;
    std::vector<Operator> operators;
};

struct Expression {
    Position position;
    std::variant<Literal, NilPort, Access, Constructor, Unary, Chain> form;
    const Type* type = nullptr; // checked
};

// Statements. Empty and compound ones leave no node of their own.

struct Statement;
using Statements = std::vector<Statement>;
struct Agent;

struct Assignment {
    Position position;
    Expression target;
    Expression value;
};

struct Port {
    Expression access;
    std::string_view text;
};

struct PortStatement {
    Position position;
    Port port;
};

struct Command {
    Position position;
    Port port;
    bool isOutput = false;
    Name symbol;
    std::unique_ptr<Expression> message;
    std::uint32_t symbolIndex = 0; // checked
};

struct Activation {
    Name name;
    std::vector<Expression> arguments;
    const Agent* agent = nullptr; // checked
};

struct Branch {
    Position position;
    Expression condition;
    Statements body;
    std::optional<Position> elsePosition;
};

// if ... else if ... else if ... else otherwise
struct IfStatement {
    std::vector<Branch> branches;
    Statements otherwise;
};

struct WhileStatement {
    Position position;
    Expression condition;
    Statements body;
};

struct Guarded {
    Command command;
    std::unique_ptr<Expression> condition;
    Statements body;
};

struct PollStatement {
    Position position;
    std::vector<Guarded> alternatives;
};

struct Statement {
    std::variant<Assignment, PortStatement, Command, Activation, IfStatement, WhileStatement,
                 PollStatement>
        form;
};

// Definitions

struct Group {
    std::vector<Name> names;
    Name type;
};

struct EnumeratedType {
    std::vector<Name> constants;
};

struct ArrayType {
    Expression lower;
    Expression upper;
    Name element;
};

struct RecordType {
    std::vector<Group> fields;
};

struct SymbolClass {
    Name name;
    std::optional<Name> message;
};

struct PortType {
    std::vector<SymbolClass> alphabet;
};

using NewType = std::variant<EnumeratedType, ArrayType, RecordType, PortType>;

struct ConstantDefinition {
    Name name;
    Expression value;
};

struct TypeDefinition {
    Name name;
    NewType type;
};

using Definition = std::variant<ConstantDefinition, TypeDefinition, std::unique_ptr<Agent>>;
using Definitions = std::vector<Definition>;

struct Agent {
    Name name;
    std::vector<Group> parameters;
    Definitions definitions;
    std::vector<Group> variables;
    Statements body;
    Position end;

    std::vector<Member> layout;     // checked: the parameters, then the variables
    std::size_t parameterCount = 0; // checked
    std::int64_t parameterWords = 0;
    std::int64_t variableWords = 0;
};

} // namespace multimax::joyce
