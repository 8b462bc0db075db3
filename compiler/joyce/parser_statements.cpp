#include "compiler/joyce/parser.hpp"

#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::joyce {
namespace {

struct PascalStatement {
    std::string_view word;
    std::string_view advice;
};

constexpr PascalStatement pascalStatements[] = {
    {"for", "count with 'while': i := 1; while i <= n do begin ...; i := i + 1 end"},
    {"repeat", "use 'while'"},
    {"case", "use 'if ... then ... else if ...'"},
    {"with", "name the record before each field"},
    {"goto", "use 'while' and 'if'"},
};

} // namespace

// "begin" Statements "end"
void Parser::compound(Statements& into) {
    const Token begin = take();
    statements(into);
    closeBlock(begin);
}

void Parser::closeBlock(const Token& opener) {
    if (!accept(TokenKind::End))
        abandon(expected("'end'"), fmt::format("the '{}' on line {} is still open", opener.text,
                                               opener.position.line));
}

// Statements = Statement { ";" Statement } .
void Parser::statements(Statements& into) {
    bool separated = true;
    while (!atEndOfStatements()) {
        const Position gap = previousEnd_;
        const Position start = token_.position;
        try {
            if (at(TokenKind::Else))
                fail("this 'else' has no 'if'", "a ';' before 'else' ends the 'if' statement");
            statement(into);
            if (at({TokenKind::Arrow, TokenKind::Ampersand}) && !into.empty() &&
                std::holds_alternative<Command>(into.back().form)) {
                report(start, "expected '|' before this guard",
                       "guards belong in a 'poll', with '|' between the alternatives");
                throw Recovery{};
            }
            if (!separated)
                report(gap, "expected ';' at the end of this line");
            const bool anotherFollows =
                atStartOfLine() && at({TokenKind::Name, TokenKind::Plus, TokenKind::If,
                                       TokenKind::While, TokenKind::Begin, TokenKind::Poll});
            if (!at(TokenKind::Semicolon) && !atEndOfStatements() && !anotherFollows)
                fail(expected(token_.position.offset == start.offset ? "a statement" : "';'"));
        } catch (const Recovery&) {
            skipStatement();
        }
        separated = accept(TokenKind::Semicolon);
    }
}

// Statement = [ NamedStatement | "+" Variable | IfStatement | WhileStatement | PollStatement
//             | "begin" Statements "end" ] .
void Parser::statement(Statements& into) {
    const Nesting nesting(*this);
    switch (token_.kind) {
    case TokenKind::Name: into.push_back(namedStatement()); break;
    case TokenKind::Plus: into.push_back({PortStatement{take().position, port(name())}}); break;
    case TokenKind::If: into.push_back({ifStatement()}); break;
    case TokenKind::While: into.push_back({whileStatement()}); break;
    case TokenKind::Poll: into.push_back({pollStatement()}); break;
    case TokenKind::Begin: compound(into); break;
    default: break;
    }
}

// NamedStatement = Variable ":=" Expression | Command | Activation .
Statement Parser::namedStatement() {
    const Name first = name();
    if (!at({TokenKind::Becomes, TokenKind::LeftBracket, TokenKind::Period, TokenKind::Exclamation,
             TokenKind::Question, TokenKind::Equal})) {
        rejectPascalStatement(first);
        rejectStrayName(first);
        return {activation(first)};
    }
    Port target = port(first);
    if (at({TokenKind::Exclamation, TokenKind::Question}))
        return {command(std::move(target))};
    if (at(TokenKind::LeftParenthesis) || at({TokenKind::Semicolon, TokenKind::End}))
        fail(expected("':='"), "a command is written 'port!symbol(e)' or 'port?symbol(v)'");
    const Position position = token_.position;
    expect(TokenKind::Becomes);
    return {Assignment{position, std::move(target.access), expression()}};
}

// These words are ordinary names in Joyce, but what follows shows that Pascal was meant.
void Parser::rejectPascalStatement(const Name& word) {
    if (!at({TokenKind::Name, TokenKind::Integer, TokenKind::If, TokenKind::While, TokenKind::Poll,
             TokenKind::Begin}))
        return;
    const std::string lower = lowerCase(word.text);
    for (const PascalStatement& pascal : pascalStatements) {
        if (pascal.word != lower)
            continue;
        report(word.position, fmt::format("Joyce has no '{}' statement", pascal.word),
               std::string(pascal.advice));
        if (lower == "case")
            skipStatement(1);
        while (lower == "repeat" && !atWord("until") && !at(TokenKind::EndOfText))
            take();
        throw Recovery{};
    }
}

// A name that starts no statement. To take it for an agent's would give a second, false error.
void Parser::rejectStrayName(const Name& word) {
    if (at({TokenKind::LeftParenthesis, TokenKind::Semicolon, TokenKind::Else}) ||
        atEndOfStatements() || atStartOfLine())
        return;
    if (const auto meant = nearestName(word.text, {"while", "poll", "begin", "else"})) {
        report(word.position, fmt::format("'{}' does not start a statement", word.text),
               fmt::format("did you mean '{}'?", *meant));
        if (*meant == "poll" || *meant == "begin")
            skipStatement(1);
        throw Recovery{};
    }
    if (at({TokenKind::Plus, TokenKind::Minus, TokenKind::Star, TokenKind::Slash}))
        fail(expected("':='"), "an assignment is written in full, as in 'i := i + 1'");
    fail(expected("':=', '!', '?', '(' or ';'"));
}

// Activation = AgentName [ "(" Expression { "," Expression } ")" ] .
Activation Parser::activation(const Name& agent) {
    Activation activation{agent, {}};
    if (accept(TokenKind::LeftParenthesis)) {
        if (at(TokenKind::RightParenthesis))
            fail(expected("an expression"), "without parameters there are no parentheses");
        do
            activation.arguments.push_back(expression());
        while (accept(TokenKind::Comma));
        rejectFieldWidth();
        expect(TokenKind::RightParenthesis);
    }
    return activation;
}

// IfStatement = "if" Expression "then" Statement [ "else" Statement ] .
IfStatement Parser::ifStatement() {
    IfStatement result;
    do {
        Branch& branch = result.branches.emplace_back();
        branch.position = take().position;
        branch.condition = expression();
        expect(TokenKind::Then);
        statement(branch.body);
        if (!at(TokenKind::Else))
            return result;
        branch.elsePosition = take().position;
    } while (at(TokenKind::If));
    statement(result.otherwise);
    return result;
}

// WhileStatement = "while" Expression "do" Statement .
WhileStatement Parser::whileStatement() {
    WhileStatement loop{take().position, expression(), {}};
    expect(TokenKind::Do);
    statement(loop.body);
    return loop;
}

// PollStatement = "poll" Guarded { "|" Guarded } "end" .
PollStatement Parser::pollStatement() {
    const Token opener = take();
    PollStatement poll{opener.position, {}};
    do {
        try {
            poll.alternatives.push_back(guarded());
        } catch (const Recovery&) {
            do
                skipStatement();
            while (accept(TokenKind::Semicolon));
        }
    } while (accept(TokenKind::Bar));
    closeBlock(opener);
    return poll;
}

// Guarded = Command [ "&" Expression ] "->" Statements .
Guarded Parser::guarded() {
    if (!at(TokenKind::Name))
        fail(expected("a guard"), "a guard starts with a command, as in 'inp?int(x) -> ...'");
    Guarded guarded{command(port(name())), nullptr, {}};
    if (accept(TokenKind::Ampersand))
        guarded.condition = std::make_unique<Expression>(expression());
    expect(TokenKind::Arrow);
    statements(guarded.body);
    return guarded;
}

// Command = Port "!" Name [ "(" Expression ")" ] | Port "?" Name [ "(" Variable ")" ] .
Command Parser::command(Port port) {
    if (!at({TokenKind::Exclamation, TokenKind::Question}))
        fail(expected("'!' or '?'"));
    const Token mark = take();
    Command command{
        mark.position, std::move(port), mark.kind == TokenKind::Exclamation, name(), {}};
    if (accept(TokenKind::LeftParenthesis)) {
        if (at(TokenKind::RightParenthesis))
            fail(expected("a message"), "without a message there are no parentheses");
        if (!command.isOutput && !at(TokenKind::Name))
            fail(expected("a variable to receive the message"));
        command.message =
            std::make_unique<Expression>(command.isOutput ? expression() : variable(name()));
        if (at(TokenKind::Comma))
            fail(expected("')'"), "a symbol carries one message");
        rejectFieldWidth();
        expect(TokenKind::RightParenthesis);
    }
    return command;
}

// Port = Variable | ConstantName .
Port Parser::port(const Name& first) {
    Expression access = variable(first);
    const std::uint32_t start = first.position.offset;
    return {std::move(access), text_.substr(start, previousEnd_.offset - start)};
}

bool Parser::atEndOfStatements() const {
    return at({TokenKind::End, TokenKind::Bar, TokenKind::EndOfText}) || atDefinitionWord();
}

// Skips to the end of a statement or definition, passing over whole blocks.
void Parser::skipStatement(int openBlocks) {
    while (!at(TokenKind::EndOfText) && !(atDefinitionWord() && atStartOfLine())) {
        if (openBlocks == 0 && at({TokenKind::Semicolon, TokenKind::End, TokenKind::Bar}))
            return;
        if (at({TokenKind::Begin, TokenKind::Poll, TokenKind::Record}))
            ++openBlocks;
        else if (at(TokenKind::End))
            --openBlocks;
        take();
    }
}

} // namespace multimax::joyce
