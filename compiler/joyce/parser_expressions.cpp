#include "compiler/joyce/parser.hpp"

namespace multimax::joyce {
namespace {

constexpr auto signs = {TokenKind::Plus, TokenKind::Minus};
constexpr auto relations = {TokenKind::Equal,      TokenKind::NotEqual, TokenKind::Less,
                            TokenKind::NotGreater, TokenKind::Greater,  TokenKind::NotLess};
constexpr auto addingOperators = {TokenKind::Plus, TokenKind::Minus, TokenKind::Or};
constexpr auto multiplyingOperators = {TokenKind::Star, TokenKind::Slash, TokenKind::Div,
                                       TokenKind::Mod, TokenKind::And};
constexpr auto literals = {TokenKind::Integer, TokenKind::Real, TokenKind::Character,
                           TokenKind::String};

} // namespace

// Constant = [ "+" | "-" ] UnsignedConstant .
Expression Parser::constant() {
    Expression result = at(signs) ? unary(&Parser::unsignedConstant) : unsignedConstant();
    if (at(addingOperators) || at(multiplyingOperators))
        fail("a constant cannot be computed", "write its value, or the name of another constant");
    return result;
}

// UnsignedConstant = Numeral | Character | String | ConstantName | "nil" TypeName .
Expression Parser::unsignedConstant() {
    const Position position = token_.position;
    if (at(literals)) {
        Token token = take();
        return {position, Literal{token.kind, std::move(token.value)}};
    }
    if (at(TokenKind::Name))
        return {position, Access{name(), {}}};
    if (!accept(TokenKind::Nil))
        fail(expected("a constant"));
    if (!at(TokenKind::Name))
        fail(expected("a port type"), "each port type has its own nil, as in 'nil stream'");
    return {position, NilPort{name()}};
}

// Variable = Name { "[" Expression { "," Expression } "]" | "." Name } .
Expression Parser::variable(const Name& first) {
    Access access{first, {}};
    while (true) {
        if (accept(TokenKind::Period)) {
            access.selectors.push_back({name(), nullptr});
        } else if (at(TokenKind::LeftBracket)) {
            do {
                const Name bracket{{}, take().position};
                access.selectors.push_back({bracket, std::make_unique<Expression>(expression())});
            } while (at(TokenKind::Comma));
            expect(TokenKind::RightBracket);
        } else {
            return {first.position, std::move(access)};
        }
    }
}

// Expression = Simple [ ( "=" | "<>" | "<" | "<=" | ">" | ">=" ) Simple ] .
Expression Parser::expression() {
    Expression left = simple();
    if (!at(relations))
        return left;
    const Position position = left.position;
    Chain comparison{{}, {{token_.kind, token_.position}}};
    if (take().kind == TokenKind::Equal && at(TokenKind::Equal))
        fail(expected("an expression"), "'equal' is written with a single '='");
    comparison.operands.push_back(std::move(left));
    comparison.operands.push_back(simple());
    if (at(relations))
        fail("comparisons cannot be chained",
             "put each one in parentheses, as in '(a < b) and (b < c)'");
    return {position, std::move(comparison)};
}

// Simple = [ "+" | "-" ] Term { ( "+" | "-" | "or" ) Term } .
Expression Parser::simple() {
    return chain(at(signs) ? unary(&Parser::term) : term(), addingOperators, &Parser::term);
}

// Term = Factor { ( "*" | "/" | "div" | "mod" | "and" ) Factor } .
Expression Parser::term() {
    return chain(factor(), multiplyingOperators, &Parser::factor);
}

// Factor = UnsignedConstant | Variable | TypeName "(" Expression ")" | "(" Expression ")"
//        | "not" Factor .
Expression Parser::factor() {
    const Nesting nesting(*this);
    if (at(literals) || at(TokenKind::Nil))
        return unsignedConstant();
    if (at(TokenKind::Not))
        return unary(&Parser::factor);
    if (accept(TokenKind::LeftParenthesis)) {
        Expression inner = expression();
        expect(TokenKind::RightParenthesis);
        return inner;
    }
    if (at(TokenKind::Star) && previousText_ == "*")
        fail(expected("an expression"), "Joyce has no power operator");
    if (!at(TokenKind::Name))
        fail(expected("an expression"),
             at(signs) ? "a sign after an operator needs parentheses, as in 'a * (-b)'" : "");
    const Name first = name();
    if (!accept(TokenKind::LeftParenthesis))
        return variable(first);
    Constructor constructor{first, std::make_unique<Expression>(expression())};
    if (at(TokenKind::Comma))
        fail(expected("')'"), "Joyce has no functions; 'T(e)' converts one value to the type T");
    expect(TokenKind::RightParenthesis);
    return {first.position, std::move(constructor)};
}

Expression Parser::unary(Expression (Parser::*operand)()) {
    const Token sign = take();
    return {sign.position, Unary{sign.kind, std::make_unique<Expression>((this->*operand)())}};
}

// first { operator operand }
Expression Parser::chain(Expression first, std::initializer_list<TokenKind> operators,
                         Expression (Parser::*operand)()) {
    if (!at(operators))
        return first;
    const Position position = first.position;
    Chain chain;
    chain.operands.push_back(std::move(first));
    while (at(operators)) {
        const Token token = take();
        chain.operators.push_back({token.kind, token.position});
        chain.operands.push_back((this->*operand)());
    }
    return {position, std::move(chain)};
}

} // namespace multimax::joyce
