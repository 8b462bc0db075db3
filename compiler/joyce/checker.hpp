#pragma once

#include "compiler/joyce/scopes.hpp"

namespace multimax::joyce {

// What the generator needs beside the annotated tree.
struct CheckedProgram {
    Types types;
    std::vector<const Agent*> agents; // nested ones too, in the order of their headings
    const Agent* initialAgent = nullptr;
    DeclaredNames names;
};

// Resolves names, checks types and lays out variables. Whatever an error leaves unknown has the
// null type, which agrees with every type, so that one mistake gives one message.
class Checker {
public:
    static CheckedProgram check(Definitions& program, Reporter& reporter);

private:
    explicit Checker(Reporter& reporter);

    // checker_definitions.cpp
    void predefine();
    void checkInitialAgent();
    void checkDefinitions(Definitions& definitions);
    void define(ConstantDefinition& definition);
    void define(TypeDefinition& definition);
    void define(std::unique_ptr<Agent>& agent);
    std::int64_t defineVariables(Agent& agent, const std::vector<Group>& groups,
                                 bool areParameters);
    Type& newType(std::string_view name, TypeKind kind);
    const Type* build(const Name& name, EnumeratedType& form);
    const Type* build(const Name& name, ArrayType& form);
    const Type* build(const Name& name, RecordType& form);
    const Type* build(const Name& name, PortType& form);
    void addMember(Type& type, const Name& name, const Type* memberType, std::uint32_t offset = 0);
    bool contain(const Name& name, Type& whole, const Type& part, std::int64_t count);
    const Type* findType(const Name& name);
    Datum evaluate(Expression& constant);

    // checker_statements.cpp
    void check(Statements& statements);
    void check(Assignment& assignment);
    void check(PortStatement& statement);
    void check(Command& command);
    void check(Activation& activation);
    void check(IfStatement& statement);
    void check(WhileStatement& loop);
    void check(PollStatement& poll);
    std::string systemSymbolHint(const Command& command) const;
    void checkCondition(Expression& condition);
    const Type* requirePort(const Port& port);

    // checker_expressions.cpp
    const Type* check(Expression& expression);
    const Type* checkVariable(Expression& variable);
    void require(Expression& expression, const Type* wanted, std::string_view role,
                 const std::string& hint = {});
    bool agree(Expression& expression, const Type* wanted);
    const Type* typeOf(Expression& expression, Literal& literal);
    const Type* typeOf(Expression& expression, NilPort& nil);
    const Type* typeOf(Expression& expression, Access& access);
    const Type* typeOf(Expression& expression, Constructor& constructor);
    const Type* typeOf(Expression& expression, Unary& unary);
    const Type* typeOf(Expression& expression, Chain& chain);
    const Type* select(const Type* type, Selector& selector);
    const Type* compare(Operator relation, Expression& left, Expression& right);
    const Type* combine(Operator operation, const Type* left, const Type* right);
    void reportMixture(Operator operation, const Type* left, const Type* right);
    const Member* findMember(const Type& type, const Name& name);
    std::string conversionHint(const Type* found, const Type* wanted) const;
    std::string describe(const Type* type) const;
    bool isCharArray(const Type* type) const;
    const Type* typeAt(std::uint32_t index) const;

    Reporter& reporter_;
    CheckedProgram program_;
    Scopes scopes_;
    const Type* integer_;
    const Type* real_;
    const Type* boolean_;
    const Type* char_;
    const Type* system_ = nullptr;
    Type text_; // of a string, until it meets a char array
};

} // namespace multimax::joyce
