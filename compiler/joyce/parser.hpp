#pragma once

#include "compiler/joyce/scanner.hpp"
#include "compiler/joyce/syntax.hpp"

namespace multimax::joyce {

// Parses one file by recursive descent; a `use` starts another parser.
//
// A faulty statement is left out, and the rest of the tree can still be checked. After a faulty
// definition it cannot, since every use of the lost name would be an error, so the compilation
// stops when parsing ends. A fault in the block structure stops it at once.
class Parser {
public:
    // The outermost definitions, of which at least one is an agent.
    static Definitions parse(Sources& sources, Reporter& reporter);

private:
    struct Context {
        Sources& sources;
        Reporter& reporter;
        int nesting = 0;
        bool definitionLost = false;
    };

    // Thrown after an error is reported, and caught where parsing can go on.
    struct Recovery {};

    // One more level of recursion, for as long as it lives.
    class Nesting {
    public:
        explicit Nesting(Parser& parser);
        Nesting(const Nesting&) = delete;
        Nesting& operator=(const Nesting&) = delete;
        ~Nesting() { --depth_; }

    private:
        int& depth_;
    };

    Parser(Context& context, std::uint32_t inclusion);

    // parser_definitions.cpp
    void file(Definitions& into);
    void definitions(Definitions& into);
    template <class Rule>
    void part(Rule rule);
    bool pascalDefinition(Definitions& into);
    void use(Definitions& into);
    std::unique_ptr<Agent> agent();
    void heading(Agent& agent);
    Group group();
    std::vector<Name> names();
    Name typeName();
    NewType newType();
    ArrayType arrayType();
    RecordType recordType();
    PortType portType();

    // parser_statements.cpp
    void compound(Statements& into);
    void closeBlock(const Token& opener);
    void statements(Statements& into);
    void statement(Statements& into);
    Statement namedStatement();
    void rejectStrayName(const Name& word);
    void rejectPascalStatement(const Name& word);
    Activation activation(const Name& agent);
    IfStatement ifStatement();
    WhileStatement whileStatement();
    PollStatement pollStatement();
    Guarded guarded();
    Command command(Port port);
    Port port(const Name& first);
    bool atEndOfStatements() const;
    void skipStatement(int openBlocks = 0);

    // parser_expressions.cpp
    Expression constant();
    Expression unsignedConstant();
    Expression variable(const Name& first);
    Expression expression();
    Expression simple();
    Expression term();
    Expression factor();
    Expression unary(Expression (Parser::*operand)());
    Expression chain(Expression first, std::initializer_list<TokenKind> operators,
                     Expression (Parser::*operand)());

    // parser.cpp
    bool at(TokenKind kind) const { return token_.kind == kind; }
    bool at(std::initializer_list<TokenKind> kinds) const;
    bool atWord(std::string_view word) const;
    bool atDefinitionWord() const;
    bool atStartOfLine() const { return token_.position.line > previousEnd_.line; }
    Token take();
    bool accept(TokenKind kind);
    void expect(TokenKind kind);
    void expectSemicolon();
    Name name();

    std::string expected(std::string_view what) const;
    std::string hintFor(TokenKind wanted) const;
    std::string pascalHint() const;
    void rejectFieldWidth();
    void report(Position position, std::string message, std::string hint = {});
    [[noreturn]] void fail(std::string message, std::string hint = {});
    [[noreturn]] void abandon(std::string message, std::string hint = {});

    Context& context_;
    std::string_view text_;
    Scanner scanner_;
    Token token_;
    std::string_view previousText_;
    Position previousEnd_;
    std::uint32_t faultyLine_ = 0;
};

} // namespace multimax::joyce
