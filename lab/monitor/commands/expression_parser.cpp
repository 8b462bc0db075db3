#include "lab/monitor/commands/expression_parser.hpp"

#include "support/text.hpp"

#include <fmt/core.h>

#include <cctype>

namespace multimax::lab::monitor {
namespace {

class TreeParser {
public:
    using Tree = ExpressionTree;
    using Kind = Tree::Kind;

    TreeParser(std::string_view text, const LanguageRules& rules, const Notation& notation)
        : rest_(text), rules_(rules), notation_(notation) {}

    Tree whole() {
        constexpr std::size_t longest = 500; // which bounds the recursion
        if (rest_.size() > longest)
            throw InputError(
                fmt::format("the expression is too long: the limit is {} bytes", longest));
        Tree tree = choice();
        if (!trimmed(rest_).empty())
            fail("an operator");
        return tree;
    }

private:
    template <class... Operands>
    static Tree node(Kind kind, std::string_view word, Operands... operands) {
        Tree tree{kind, std::string(word)};
        (tree.operands.push_back(std::move(operands)), ...);
        return tree;
    }

    // Choice = Binary [ "?" Choice ":" Choice ] .
    Tree choice() {
        Tree condition = binary(1);
        if (!accept("?"))
            return condition;
        Tree first = choice();
        expect(":");
        return node(Kind::Choice, "", std::move(condition), std::move(first), choice());
    }

    // Binary = Signed { Operator Signed } .
    Tree binary(int lowestPrecedence) {
        Tree left = signedOperand(lowestPrecedence);
        const BinaryOperator* previous = nullptr;
        while (const BinaryOperator* next = nextOperator()) {
            if (next->precedence < lowestPrecedence)
                break;
            if (!next->chains && previous != nullptr && previous->precedence == next->precedence)
                throw Misreading("comparisons cannot be chained; write '(a < b) and (b < c)'");
            expect(next->token);
            left = node(Kind::Binary, next->meaning, std::move(left), binary(next->precedence + 1));
            previous = next;
        }
        return left;
    }

    // Signed = Sign Binary | Unary .
    Tree signedOperand(int lowestPrecedence) {
        if (notation_.signPrecedence && lowestPrecedence <= *notation_.signPrecedence)
            if (const std::string_view sign = acceptSign(); !sign.empty())
                return node(Kind::Unary, sign, binary(*notation_.signPrecedence + 1));
        return unary();
    }

    // Unary = ( Sign | "not" | "!" | "~" | "*" | "&" ) Unary | Primary .
    Tree unary() {
        if (const std::string_view sign = acceptSign(); !sign.empty())
            return node(Kind::Unary, sign, unary());
        if (accept("not"))
            return node(Kind::Unary, "!", unary());
        for (const std::string_view prefix : {"!", "~", "*", "&"})
            if (accept(prefix))
                return node(Kind::Unary, prefix, unary());
        return primary();
    }

    // Primary = "(" Choice ")" | "$" Name | Literal | "nil" Name | Name "(" Choice ")" | Access .
    Tree primary() {
        if (accept("("))
            return parenthesised();
        if (accept("$"))
            return node(Kind::Register, name());
        if (std::optional<Value> literal = rules_.takeLiteral(rest_))
            return {.kind = Kind::Literal, .literal = std::move(*literal)};
        if (!notation_.hasTypes)
            return node(Kind::Name, name());
        if (accept("nil"))
            return node(Kind::Nil, name("a port type"));
        const std::string first = name();
        return accept("(") ? node(Kind::Conversion, first, parenthesised()) : access(first);
    }

    Tree parenthesised() {
        Tree inner = choice();
        expect(")");
        return inner;
    }

    // Access = Name { "[" Choice { "," Choice } "]" | "." Name } .
    Tree access(const std::string& first) {
        for (Tree tree = node(Kind::Name, first);;) {
            if (accept(".")) {
                tree = node(Kind::Field, name("a field's name"), std::move(tree));
            } else if (accept("[")) {
                do
                    tree = node(Kind::Element, "", std::move(tree), choice());
                while (accept(","));
                expect("]");
            } else {
                return tree;
            }
        }
    }

    // The longest that fits.
    const BinaryOperator* nextOperator() {
        const BinaryOperator* found = nullptr;
        for (const BinaryOperator& candidate : notation_.operators)
            if (at(candidate.token) &&
                (found == nullptr || candidate.token.size() > found->token.size()))
                found = &candidate;
        return found;
    }

    std::string_view acceptSign() {
        const BinaryOperator* next = nextOperator();
        if (next == nullptr || (next->meaning != "+" && next->meaning != "-"))
            return {};
        expect(next->token);
        return next->meaning;
    }

    bool isNamePart(char letter) const {
        return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
               notation_.namePunctuation.find(letter) != std::string_view::npos;
    }

    bool at(std::string_view token) {
        rest_ = trimmed(rest_);
        const std::string_view start = rest_.substr(0, token.size());
        const bool isWord = token[0] >= 'a' && token[0] <= 'z';
        if (isWord && rest_.size() > token.size() && isNamePart(rest_[token.size()]))
            return false;
        return start == token || (notation_.ignoresCase && lowerCase(start) == token);
    }

    bool accept(std::string_view token) {
        if (!at(token))
            return false;
        rest_.remove_prefix(token.size());
        return true;
    }

    void expect(std::string_view token) {
        if (!accept(token))
            fail(fmt::format("'{}'", token));
    }

    std::string name(std::string_view expected = "a name or a number") {
        std::string word;
        for (rest_ = trimmed(rest_); !rest_.empty() && isNamePart(rest_[0]); rest_.remove_prefix(1))
            word += rest_[0];
        if (word.empty())
            fail(expected);
        return word;
    }

    [[noreturn]] void fail(std::string_view expected) const {
        throw InputError(trimmed(rest_).empty()
                             ? fmt::format("expected {} at the end", expected)
                             : fmt::format("expected {} at '{}'", expected, trimmed(rest_)));
    }

    std::string_view rest_;
    const LanguageRules& rules_;
    const Notation& notation_;
};

} // namespace

ExpressionTree parseExpression(std::string_view text, const LanguageRules& rules,
                               const Notation& notation) {
    return TreeParser(text, rules, notation).whole();
}

} // namespace multimax::lab::monitor
