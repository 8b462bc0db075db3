#include "compiler/joyce/scanner.hpp"

#include "compiler/joyce/limits.hpp"
#include "support/numbers.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace multimax::joyce {
namespace {

struct Spelling {
    std::string_view text;
    TokenKind kind;
};

// clang-format off
constexpr Spelling reservedWords[] = {
    {"agent", TokenKind::Agent}, {"and", TokenKind::And}, {"array", TokenKind::Array}, {"begin", TokenKind::Begin}, {"const", TokenKind::Const},
    {"div", TokenKind::Div}, {"do", TokenKind::Do}, {"else", TokenKind::Else}, {"end", TokenKind::End}, {"if", TokenKind::If}, {"mod", TokenKind::Mod},
    {"nil", TokenKind::Nil}, {"not", TokenKind::Not}, {"of", TokenKind::Of}, {"or", TokenKind::Or}, {"poll", TokenKind::Poll}, {"record", TokenKind::Record},
    {"then", TokenKind::Then}, {"type", TokenKind::Type}, {"use", TokenKind::Use}, {"var", TokenKind::Var}, {"while", TokenKind::While},
};

// A spelling comes before its prefixes, and the plain form before the typeset ones.
constexpr Spelling specialSymbols[] = {
    {":=", TokenKind::Becomes}, {"..", TokenKind::DoublePeriod}, {"->", TokenKind::Arrow},
    {"<>", TokenKind::NotEqual}, {"<=", TokenKind::NotGreater}, {">=", TokenKind::NotLess},
    {";", TokenKind::Semicolon}, {",", TokenKind::Comma}, {":", TokenKind::Colon}, {".", TokenKind::Period},
    {"(", TokenKind::LeftParenthesis}, {")", TokenKind::RightParenthesis}, {"[", TokenKind::LeftBracket}, {"]", TokenKind::RightBracket},
    {"+", TokenKind::Plus}, {"-", TokenKind::Minus}, {"*", TokenKind::Star}, {"/", TokenKind::Slash}, {"=", TokenKind::Equal}, {"<", TokenKind::Less}, {">", TokenKind::Greater},
    {"!", TokenKind::Exclamation}, {"?", TokenKind::Question}, {"&", TokenKind::Ampersand}, {"|", TokenKind::Bar},
    {"→", TokenKind::Arrow}, {"−>", TokenKind::Arrow}, {"−", TokenKind::Minus}, {"≠", TokenKind::NotEqual}, {"≤", TokenKind::NotGreater}, {"≥", TokenKind::NotLess},
    {"–>", TokenKind::Arrow}, {"–", TokenKind::Minus}, {"∗", TokenKind::Star}, {"⩽", TokenKind::NotGreater}, {"⩾", TokenKind::NotLess},
};

// Scanned text often has a gap inside a symbol. No sound program has these.
constexpr Spelling splitSymbols[] = {
    {": =", TokenKind::Becomes}, {". .", TokenKind::DoublePeriod}, {"- >", TokenKind::Arrow},
    {"< >", TokenKind::NotEqual}, {"< =", TokenKind::NotGreater}, {"> =", TokenKind::NotLess},
};

// No-break, en, em, thin, narrow and zero-width spaces; and the mark of a file that was appended.
constexpr std::string_view typesetSpaces[] = {
    "\u00A0", "\u2002", "\u2003", "\u2009", "\u202F", "\u200B", "\uFEFF",
};

// What was most likely meant by a character that Joyce lacks.
constexpr std::pair<std::string_view, std::string_view> strayHints[] = {
    {"}", "no comment is open here"}, {"%", "the remainder is written 'mod'"},
    {"^", "Joyce has no pointers and no power operator"}, {"$", "numbers are written in decimal"},
    {"#", "a comment is written { like this }, and the character with code 13 as 13C"},
    {"×", "write '*'"}, {"÷", "write 'div' or '/'"}, {"—", "write '-'"}, {"←", "write ':='"},
    {"ﬁ", "this is one character: write 'fi'"}, {"ﬂ", "this is one character: write 'fl'"},
    {"ﬀ", "this is one character: write 'ff'"},
};
// clang-format on

constexpr std::size_t sniffedBytes = 16; // enough to tell a binary file or unmarked UTF-16

bool isDigit(char character) {
    return character >= '0' && character <= '9';
}

bool isLetter(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

bool continuesName(char character) {
    return isLetter(character) || isDigit(character) || character == '_';
}

bool isSpace(char character) {
    return character == ' ' || (character >= '\t' && character <= '\r');
}

// Of one UTF-8 character.
std::uint32_t codePoint(std::string_view bytes) {
    std::uint32_t code = static_cast<unsigned char>(bytes[0]);
    if (bytes.size() > 1)
        code &= 0x7FU >> bytes.size();
    for (const char byte : bytes.substr(1))
        code = code << 6 | (byte & 0x3F);
    return code;
}

} // namespace

std::string_view spelling(TokenKind kind) {
    const Spelling* word = std::ranges::find(reservedWords, kind, &Spelling::kind);
    if (word != std::end(reservedWords))
        return word->text;
    return std::ranges::find(specialSymbols, kind, &Spelling::kind)->text;
}

Scanner::Scanner(std::string_view text, std::uint32_t inclusion, Reporter& reporter)
    : text_(text), here_{.inclusion = inclusion}, reporter_(reporter) {
    if (text.substr(0, sniffedBytes).find('\0') != std::string_view::npos)
        reporter.fatal(here_, "this is not a text file: it has zero bytes",
                       "UTF-16 text needs a byte-order mark");
}

Token Scanner::next() {
    const Position afterPrevious = here_;
    skipSeparators();
    if (here_.offset == text_.size())
        return {TokenKind::EndOfText, afterPrevious, {}, {}};
    start_ = here_;
    if (isLetter(peek()))
        return word();
    if (isDigit(peek()))
        return numeral();
    for (const Spelling& symbol : splitSymbols) {
        if (!accept(symbol.text))
            continue;
        reporter_.error(start_,
                        fmt::format("'{}' is written without a space", spelling(symbol.kind)));
        return make(symbol.kind);
    }
    if (peek() == '.' && isDigit(peek(1))) {
        advance();
        advanceWhile(isDigit);
        return invalid("a real needs a digit before its point", "write 0.5, not .5");
    }
    for (const Spelling& symbol : specialSymbols)
        if (accept(symbol.text))
            return make(symbol.kind);
    for (const char quote : {'\'', '"'})
        if (acceptQuote(quote, true))
            return quoted(quote);
    return stray();
}

void Scanner::skipSeparators() {
    while (true) {
        advanceWhile(isSpace);
        start_ = here_;
        if (accept("{"))
            skipComment("{", "}");
        else if (accept("(*"))
            skipComment("(*", "*)");
        else if (accept("//"))
            skipLineComment();
        else if (std::ranges::none_of(typesetSpaces, [&](auto space) { return accept(space); }))
            return;
    }
}

void Scanner::skipLineComment() {
    reporter_.error(start_, "Joyce has no '//' comments", "a comment is written { like this }");
    advanceWhile([](char character) { return character != '\n' && character != '\0'; });
}

// Only brackets of the comment's own kind count inside it.
void Scanner::skipComment(std::string_view open, std::string_view close) {
    for (int depth = 1; depth > 0;) {
        if (here_.offset == text_.size())
            reporter_.fatal(start_, "this comment is not closed",
                            fmt::format("comments nest: each '{}' needs its '{}'", open, close));
        if (accept(close))
            --depth;
        else if (accept(open))
            ++depth;
        else
            advance();
    }
}

// Name = Letter { Letter | Digit | "_" } .
Token Scanner::word() {
    advanceWhile(continuesName);
    if (lexeme().size() > limits::nameLength)
        return invalid(fmt::format("this name is over the limit of {} characters", //
                                   limits::nameLength));
    const std::string lower = lowerCase(lexeme());
    const Spelling* word = std::ranges::find(reservedWords, lower, &Spelling::text);
    return make(word != std::end(reservedWords) ? word->kind : TokenKind::Name);
}

// Numeral = Digits [ "." Digits ] [ "e" [ "+" | "-" ] Digits ] .   Character = Digits "C" .
Token Scanner::numeral() {
    advanceWhile(isDigit);
    const std::string_view digits = lexeme();
    if (peek() == '.' && isDigit(peek(1))) {
        advance();
        advanceWhile(isDigit);
    } else if (peek() == '.' && peek(1) != '.' && !(peek(1) == ' ' && peek(2) == '.')) {
        advance();
        return invalid("a real needs a digit after its point", "write 5.0, not 5.");
    }
    const Position mantissaEnd = here_;
    if (accept("e") || accept("E")) {
        if (!accept("+") && !accept("-"))
            accept("−");
        if (isDigit(peek()))
            advanceWhile(isDigit);
        else
            here_ = mantissaEnd;
    }
    if (lexeme().size() > digits.size())
        return real();

    std::int64_t value = INT64_MAX; // stays if the numeral is larger still
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (continuesName(peek(1)) || !(accept("C") || accept("c")))
        return make(TokenKind::Integer, value);
    return value <= UINT8_MAX ? make(TokenKind::Character, value)
                              : invalid("a character code is at most 255");
}

Token Scanner::real() {
    std::string numeral(lexeme());
    constexpr std::string_view typesetMinus = "−";
    if (const std::size_t at = numeral.find(typesetMinus); at != std::string::npos)
        numeral.replace(at, typesetMinus.size(), 1, '-');
    const double value = nearestDouble(numeral).value();
    if (std::isinf(value))
        return invalid("this number is too large for a real", "the largest is about 1.8e308");
    return make(TokenKind::Real, std::isnormal(value) ? value : 0.0); // the FPU traps on denormals
}

// Curly quotes close only what a curly quote opened; between plain ones they are text.
Token Scanner::quoted(char quote) {
    const bool curly = lexeme().size() > 1;
    std::string text;
    while (true) {
        if (acceptQuote(quote, curly)) {
            if (!acceptQuote(quote, curly))
                break;
            text += quote;
        } else if (here_.offset == text_.size() || peek() == '\n') {
            return invalid("this string is not closed on its line");
        } else {
            text += peek();
            advance();
        }
    }
    if (quote == '\'' && text.size() == 1)
        return make(TokenKind::Character, std::int64_t{static_cast<unsigned char>(text[0])});
    return make(TokenKind::String, std::make_shared<const std::string>(std::move(text)));
}

Token Scanner::stray() {
    advance();
    advanceWhile(isUtf8Continuation);
    const std::uint32_t code = codePoint(lexeme());
    if (code < ' ' || (code >= 0x7F && code < 0xA0))
        return invalid(fmt::format("unexpected control character U+{:04X}", code));
    std::string hint = code > 0x7F ? "names and operators are written in ASCII" : "";
    for (const auto& [character, meant] : strayHints)
        if (lexeme() == character)
            hint = meant;
    if (code > 0x7F)
        return invalid(fmt::format("unexpected character '{}' (U+{:04X})", lexeme(), code), hint);
    return invalid(fmt::format("unexpected character '{}'", lexeme()), hint);
}

char Scanner::peek(std::size_t ahead) const {
    return here_.offset + ahead < text_.size() ? text_[here_.offset + ahead] : '\0';
}

void Scanner::advance() {
    if (text_[here_.offset++] == '\n')
        ++here_.line;
}

void Scanner::advanceWhile(bool (*belongs)(char)) {
    while (belongs(peek()))
        advance();
}

bool Scanner::accept(std::string_view spelling) {
    if (peek() != spelling[0] || !text_.substr(here_.offset).starts_with(spelling))
        return false;
    here_.offset += static_cast<std::uint32_t>(spelling.size());
    return true;
}

bool Scanner::acceptQuote(char quote, bool curly) {
    if (quote == '"')
        return accept("\"") || (curly && (accept("“") || accept("”")));
    return accept("'") || (curly && (accept("‘") || accept("’")));
}

std::string_view Scanner::lexeme() const {
    return text_.substr(start_.offset, here_.offset - start_.offset);
}

Token Scanner::make(TokenKind kind, Datum value) const {
    return {kind, start_, lexeme(), std::move(value)};
}

Token Scanner::invalid(std::string message, std::string hint) {
    reporter_.error(start_, std::move(message), std::move(hint));
    return make(TokenKind::Invalid);
}

} // namespace multimax::joyce
