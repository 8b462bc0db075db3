// Tokens and errors, as the grammar rules in the other parser files need them.
#include "compiler/joyce/parser.hpp"

#include "compiler/joyce/limits.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

namespace multimax::joyce {
namespace {

// A word that is an ordinary name in Joyce, and the token after it that shows Pascal was meant.
struct PascalPhrase {
    std::string_view word;
    std::optional<TokenKind> next; // none for an operator, which is known by where it stands
    std::string_view advice;
};

constexpr PascalPhrase pascalPhrases[] = {
    {"packed", TokenKind::Array, "Joyce has no packed types: leave out 'packed'"},
    {"packed", TokenKind::Record, "Joyce has no packed types: leave out 'packed'"},
    {"set", TokenKind::Of, "Joyce has no sets: use an array of boolean"},
    {"in", TokenKind::LeftBracket,
     "Joyce has no sets: compare with each value, and join with 'or'"},
    {"file", TokenKind::Of, "Joyce has no files: input and output go through 'console'"},
    {"string", TokenKind::LeftBracket, "a string is an array, as in 'array [1..10] of char'"},
    {"case", TokenKind::Name, "Joyce has no variant records"},
    {"uses", TokenKind::Name, "Joyce has no units: 'use name;' reads the file name.joyce"},
    {"label", TokenKind::Integer, "Joyce has no labels: use 'while' and 'if'"},
    {"forward", TokenKind::Semicolon, "Joyce has no 'forward': define one agent inside the other"},
    {"xor", std::nullopt, "for booleans, write '<>'"},
    {"shl", std::nullopt, "Joyce has no shifts: multiply by a power of two"},
    {"shr", std::nullopt, "Joyce has no shifts: use 'div' by a power of two"},
};

} // namespace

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
    previousText_ = token_.text;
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
    if (at(TokenKind::Colon) && wanted == TokenKind::Equal)
        return "a definition has the form 'name = ...;', and a constant's type is its value's";
    if (at(TokenKind::RightBracket) && wanted == TokenKind::DoublePeriod)
        return "an array's range names both of its ends, as in [red..blue]";
    if (at(TokenKind::Of) && wanted == TokenKind::LeftBracket)
        return "an array has a fixed range, as in 'array [1..10] of char'";
    return {};
}

// For an error at either token of a phrase.
std::string Parser::pascalHint() const {
    for (const PascalPhrase& phrase : pascalPhrases) {
        const bool atFirst =
            atWord(phrase.word) && (!phrase.next || Scanner(scanner_).next().kind == phrase.next);
        if (atFirst || (token_.kind == phrase.next && lowerCase(previousText_) == phrase.word))
            return std::string(phrase.advice);
    }
    return {};
}

// As in Pascal's write(x:8:2).
void Parser::rejectFieldWidth() {
    if (at(TokenKind::Colon))
        fail(expected("')'"), "Joyce has no field widths or decimal places: output the value "
                              "alone, and write any spaces yourself");
}

// A second syntax error on a line is most likely an echo of the first.
void Parser::report(Position position, std::string message, std::string hint) {
    if (std::exchange(faultyLine_, position.line) != position.line && !at(TokenKind::Invalid))
        context_.reporter.error(position, std::move(message), std::move(hint));
}

void Parser::fail(std::string message, std::string hint) {
    if (std::string habit = pascalHint(); !habit.empty())
        hint = std::move(habit);
    report(token_.position, std::move(message), std::move(hint));
    throw Recovery{};
}

// After an earlier error the fault may lie in what recovery skipped, so it goes unreported.
void Parser::abandon(std::string message, std::string hint) {
    if (!context_.reporter.failed()) {
        if (std::string habit = pascalHint(); !habit.empty())
            hint = std::move(habit);
        context_.reporter.error(token_.position, std::move(message), std::move(hint));
    }
    context_.reporter.stop();
}

} // namespace multimax::joyce
