// Tokens and errors, as the grammar rules in the other parser files need them.
#include "compiler/joyce/parser.hpp"

#include "compiler/joyce/limits.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace multimax::joyce {

// Program = Definitions .
Definitions Parser::parse(Sources& sources, Reporter& reporter) {
    if (sources.file(0).text.size() > limits::sourceBytes)
        reporter.fatal({}, fmt::format("the program is over the limit of {} bytes", //
                                       limits::sourceBytes));
    Context context{sources, reporter};
    Parser parser(context, 0);
    Definitions program;
    parser.file(program);
    if (context.definitionLost)
        reporter.stop();
    if (std::ranges::none_of(program, [](const Definition& definition) {
            return std::holds_alternative<std::unique_ptr<Agent>>(definition);
        }))
        parser.abandon("the program has no agent", "the smallest is: agent main; begin end;");
    return program;
}

Parser::Parser(Context& context, std::uint32_t inclusion)
    : context_(context), text_(context.sources.file(inclusion).text),
      scanner_(text_, inclusion, context.reporter),
      token_(scanner_.next()), previousEnd_{.inclusion = inclusion} {}

Parser::Nesting::Nesting(Parser& parser) : depth_(parser.context_.nesting) {
    if (depth_ == limits::nesting)
        parser.context_.reporter.fatal(
            parser.token_.position,
            fmt::format("this is nested over the limit of {} levels", limits::nesting));
    ++depth_;
}

bool Parser::at(std::initializer_list<TokenKind> kinds) const {
    return std::ranges::find(kinds, token_.kind) != kinds.end();
}

// For the words that Pascal reserves and Joyce does not.
bool Parser::atWord(std::string_view word) const {
    return at(TokenKind::Name) && lowerCase(token_.text) == word;
}

bool Parser::atDefinitionWord() const {
    return at(
        {TokenKind::Const, TokenKind::Type, TokenKind::Agent, TokenKind::Use, TokenKind::Var});
}

Token Parser::take() {
    previousEnd_ = token_.position;
    previousEnd_.offset += static_cast<std::uint32_t>(token_.text.size());
    return std::exchange(token_, scanner_.next());
}

bool Parser::accept(TokenKind kind) {
    if (!at(kind))
        return false;
    take();
    return true;
}

void Parser::expect(TokenKind kind) {
    if (!accept(kind))
        fail(expected(fmt::format("'{}'", spelling(kind))), hintFor(kind));
}

// One that is missing at the end of a line is taken as read.
void Parser::expectSemicolon() {
    if (!at(TokenKind::Semicolon) && atStartOfLine())
        report(previousEnd_, "expected ';' at the end of this line");
    else
        expect(TokenKind::Semicolon);
}

Name Parser::name() {
    if (!at(TokenKind::Name)) {
        const bool reserved = token_.kind >= TokenKind::Agent && token_.kind <= TokenKind::While;
        fail(expected("a name"),
             reserved ? fmt::format("'{}' is a reserved word", token_.text) : "");
    }
    const Token token = take();
    return {token.text, token.position};
}

std::string Parser::expected(std::string_view what) const {
    const std::string found = at(TokenKind::EndOfText)   ? "the end of the file"
                              : at(TokenKind::String)    ? "a string"
                              : at(TokenKind::Character) ? "a character"
                                                         : fmt::format("'{:.40}'", token_.text);
    return fmt::format("expected {} but found {}", what, found);
}

std::string Parser::hintFor(TokenKind wanted) const {
    if (at(TokenKind::Becomes) && wanted != TokenKind::Semicolon)
        return "':=' only assigns to a variable; definitions and comparisons use '='";
    if (at(TokenKind::Equal) && wanted == TokenKind::Becomes)
        return "an assignment is written with ':='";
    if (at(TokenKind::Exclamation))
        return "'not equal' is written '<>'";
    if (at({TokenKind::Ampersand, TokenKind::Bar}))
        return "conditions are joined with 'and' and 'or'";
    return {};
}

// A second syntax error on a line is most likely an echo of the first.
void Parser::report(Position position, std::string message, std::string hint) {
    if (std::exchange(faultyLine_, position.line) != position.line && !at(TokenKind::Invalid))
        context_.reporter.error(position, std::move(message), std::move(hint));
}

void Parser::fail(std::string message, std::string hint) {
    report(token_.position, std::move(message), std::move(hint));
    throw Recovery{};
}

// After an earlier error the fault may lie in what recovery skipped, so it goes unreported.
void Parser::abandon(std::string message, std::string hint) {
    if (!context_.reporter.failed())
        context_.reporter.error(token_.position, std::move(message), std::move(hint));
    context_.reporter.stop();
}

} // namespace multimax::joyce
