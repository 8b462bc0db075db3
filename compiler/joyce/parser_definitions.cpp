#include "compiler/joyce/parser.hpp"

#include <fmt/core.h>

namespace multimax::joyce {
namespace {

constexpr const char* orderHint =
    "an agent has at most one each of 'const' and 'type', then its agents, then one 'var'";

} // namespace

// Each file, main or used, holds Definitions.
void Parser::file(Definitions& into) {
    definitions(into);
    if (at(TokenKind::Var))
        abandon("variables belong to an agent", "Joyce has no global variables");
    if (at(TokenKind::Begin))
        abandon("statements belong to an agent",
                "write 'agent main;' before them: the last agent is the one that starts");
    if (!at(TokenKind::EndOfText))
        abandon(expected("a definition"),
                into.empty() ? "" : "is there an 'end' too many before this?");
}

// { Rule ";" }, going on after a faulty one.
template <class Rule>
void Parser::part(Rule rule) {
    const auto atEnd = [&] {
        return atDefinitionWord() || at({TokenKind::Begin, TokenKind::EndOfText});
    };
    while (!atEnd()) {
        Scanner ahead = scanner_;
        if ((atWord("procedure") || atWord("function")) && ahead.next().kind == TokenKind::Name)
            return;
        try {
            rule();
            expectSemicolon();
        } catch (const Recovery&) {
            context_.definitionLost = true;
            skipStatement();
            if (!accept(TokenKind::Semicolon) && !atEnd())
                context_.reporter.stop();
        }
    }
}

// Definitions = [ "const" { Name "=" Constant ";" } ] [ "type" { Name "=" NewType ";" } ]
//               { Agent | "use" Names ";" } .
void Parser::definitions(Definitions& into) {
    enum class Stage : std::uint8_t {
        Start,
        ConstantPart,
        TypePart,
        AgentPart
    } reached = Stage::Start;
    const auto enter = [&](Stage stage) {
        const Token word = take();
        if (reached >= stage)
            report(word.position, fmt::format("'{}' is out of place here", word.text), orderHint);
        reached = stage;
    };
    const auto definedName = [&] {
        const Name defined = name();
        expect(TokenKind::Equal);
        return defined;
    };
    while (true) {
        if (at(TokenKind::Const)) {
            enter(Stage::ConstantPart);
            part([&] { into.emplace_back(ConstantDefinition{definedName(), constant()}); });
        } else if (at(TokenKind::Type)) {
            enter(Stage::TypePart);
            part([&] { into.emplace_back(TypeDefinition{definedName(), newType()}); });
        } else if (at(TokenKind::Agent)) {
            reached = Stage::AgentPart;
            into.emplace_back(agent());
        } else if (accept(TokenKind::Use)) {
            reached = Stage::AgentPart;
            use(into);
        } else if (!pascalDefinition(into)) {
            return;
        }
    }
}

bool Parser::pascalDefinition(Definitions& into) {
    if (atWord("program")) {
        report(token_.position, "a Joyce program has no 'program' heading",
               "it is a list of definitions, and its last agent is the one that starts");
        skipStatement();
        accept(TokenKind::Semicolon);
        return true;
    }
    if (!atWord("procedure") && !atWord("function"))
        return false;
    report(token_.position, fmt::format("Joyce has no '{}'", token_.text),
           "define an 'agent' instead; it can send a result through a channel");
    context_.definitionLost = true;
    into.emplace_back(agent());
    return true;
}

// "use" Names ";"
void Parser::use(Definitions& into) {
    std::vector<Name> files;
    try {
        files = names();
        expectSemicolon();
    } catch (const Recovery&) {
        context_.reporter.stop();
    }
    for (const Name& used : files) {
        try {
            Parser(context_, context_.sources.use(used.text, used.position)).file(into);
        } catch (const InputError& error) {
            context_.reporter.error(used.position, error.what());
            context_.definitionLost = true;
            if (context_.sources.overLimit())
                context_.reporter.stop();
        }
    }
}

// Agent = "agent" Heading Definitions [ "var" { Group ";" } ] "begin" Statements "end" ";" .
std::unique_ptr<Agent> Parser::agent() {
    const Nesting nesting(*this);
    auto agent = std::make_unique<Agent>();
    take();
    try {
        heading(*agent);
    } catch (const Recovery&) {
        context_.definitionLost = true;
        while (!at({TokenKind::Begin, TokenKind::EndOfText}) &&
               !(atDefinitionWord() && atStartOfLine()))
            take();
    }
    definitions(agent->definitions);
    if (accept(TokenKind::Var))
        part([&] {
            agent->variables.push_back(group());
            if (at({TokenKind::Equal, TokenKind::Becomes}))
                fail(expected("';'"), "a variable starts at zero; assign to it after 'begin'");
        });
    if (!at(TokenKind::Begin) && pascalDefinition(agent->definitions))
        context_.reporter.stop();
    if (!at(TokenKind::Begin))
        abandon(expected("'begin'"), atDefinitionWord() ? orderHint : "");
    compound(agent->body);
    agent->end = previousEnd_;
    if (accept(TokenKind::Period)) {
        if (!at(TokenKind::EndOfText))
            abandon(expected("the end of the file"), "only the last agent may end with '.'");
    } else if (atDefinitionWord() || at(TokenKind::EndOfText)) {
        report(previousEnd_, fmt::format("expected ';' after the agent '{}'", agent->name.text));
    } else if (!accept(TokenKind::Semicolon)) {
        abandon(expected(fmt::format("';' after the agent '{}'", agent->name.text)));
    }
    return agent;
}

// Heading = Name [ "(" Group { ";" Group } ")" ] ";" .
void Parser::heading(Agent& agent) {
    agent.name = name();
    if (accept(TokenKind::LeftParenthesis)) {
        if (at(TokenKind::RightParenthesis))
            fail(expected("a parameter"), "an agent without parameters has no parentheses");
        do {
            if (at(TokenKind::Var))
                report(take().position, "Joyce has no 'var' parameters",
                       "pass a port, and send the result through its channel");
            agent.parameters.push_back(group());
        } while (accept(TokenKind::Semicolon));
        if (at(TokenKind::Comma))
            fail(expected("';' or ')'"), "parameters of different types are separated by ';'");
        expect(TokenKind::RightParenthesis);
    }
    if (at(TokenKind::Colon))
        fail(expected("';'"), "an agent has no result; it can send one through a channel");
    expectSemicolon();
}

// Group = Names ":" TypeName .
Group Parser::group() {
    std::vector<Name> defined = names();
    expect(TokenKind::Colon);
    return {std::move(defined), typeName()};
}

// Names = Name { "," Name } .
std::vector<Name> Parser::names() {
    std::vector<Name> list;
    do
        list.push_back(name());
    while (accept(TokenKind::Comma));
    return list;
}

Name Parser::typeName() {
    if (at({TokenKind::Array, TokenKind::Record, TokenKind::LeftBracket,
            TokenKind::LeftParenthesis}))
        fail(expected("the name of a type"),
             "every type needs a name: define it first, as in 'type row = array [1..9] of char;'");
    if (!at(TokenKind::Name))
        fail(expected("the name of a type"),
             at(TokenKind::Integer) ? "Joyce has no subranges" : "");
    return name();
}

// NewType = "(" Names ")" | ArrayType | RecordType | PortType .
NewType Parser::newType() {
    if (accept(TokenKind::Array))
        return arrayType();
    if (accept(TokenKind::Record))
        return recordType();
    if (accept(TokenKind::LeftBracket))
        return portType();
    if (!accept(TokenKind::LeftParenthesis))
        fail(expected("'array', 'record', '(' or '['"),
             "a definition makes a new type: Joyce has no synonyms, subranges, sets or pointers");
    EnumeratedType type{names()};
    expect(TokenKind::RightParenthesis);
    return type;
}

// ArrayType = "array" "[" Constant ".." Constant "]" "of" TypeName .
ArrayType Parser::arrayType() {
    expect(TokenKind::LeftBracket);
    Expression lower = constant();
    expect(TokenKind::DoublePeriod);
    Expression upper = constant();
    if (at(TokenKind::Comma))
        fail(expected("']'"), "an array has one range: define a row type, then an array of rows");
    expect(TokenKind::RightBracket);
    expect(TokenKind::Of);
    return {std::move(lower), std::move(upper), typeName()};
}

// RecordType = "record" Group { ";" Group } [ ";" ] "end" .
RecordType Parser::recordType() {
    RecordType type;
    do {
        try {
            type.fields.push_back(group());
            if (!at(TokenKind::End))
                expectSemicolon();
        } catch (const Recovery&) {
            context_.definitionLost = true;
            skipStatement();
            accept(TokenKind::Semicolon);
        }
    } while (at(TokenKind::Name));
    expect(TokenKind::End);
    return type;
}

// PortType = "[" Symbol { "," Symbol } "]" .   Symbol = Name [ "(" TypeName ")" ] .
PortType Parser::portType() {
    PortType type;
    do {
        SymbolClass& symbol = type.alphabet.emplace_back(SymbolClass{name(), std::nullopt});
        if (accept(TokenKind::LeftParenthesis)) {
            symbol.message = typeName();
            if (at(TokenKind::Comma))
                fail(expected("')'"), "a symbol carries one message; a record can hold several");
            expect(TokenKind::RightParenthesis);
        }
    } while (accept(TokenKind::Comma));
    expect(TokenKind::RightBracket);
    return type;
}

} // namespace multimax::joyce
