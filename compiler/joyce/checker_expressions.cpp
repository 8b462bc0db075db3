#include "compiler/joyce/checker.hpp"

#include "compiler/joyce/operations.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::joyce {
namespace {

using Kind = Entity::Kind;

constexpr const char* precedenceHint =
    "'and', 'or' and 'not' bind tighter than comparisons: write '(a < b) and (c < d)'";

bool isRelation(TokenKind kind) {
    return kind >= TokenKind::Equal && kind <= TokenKind::NotLess;
}

} // namespace

const Type* Checker::check(Expression& expression) {
    expression.type =
        std::visit([&](auto& form) { return typeOf(expression, form); }, expression.form);
    return expression.type;
}

// For an access that is about to be changed, which rules out a constant.
const Type* Checker::checkVariable(Expression& variable) {
    const Name& name = std::get<Access>(variable.form).name;
    return scopes_.find(name, {Kind::Variable}, "a variable") != nullptr ? check(variable)
                                                                         : nullptr;
}

// Reports a checked expression that does not have the wanted type.
void Checker::require(Expression& expression, const Type* wanted, std::string_view role,
                      const std::string& hint) {
    if (!agree(expression, wanted))
        reporter_.error(
            expression.position,
            fmt::format("{} must be {}, not {}", role, describe(wanted), describe(expression.type)),
            hint.empty() ? conversionHint(expression.type, wanted) : hint);
}

// This is where a string takes the type of a char array.
bool Checker::agree(Expression& expression, const Type* wanted) {
    if (expression.type != &text_ || !isCharArray(wanted))
        return expression.type == wanted || expression.type == nullptr || wanted == nullptr;
    const std::size_t length = std::get<Text>(std::get<Literal>(expression.form).value)->size();
    if (length > wanted->words)
        reporter_.error(expression.position,
                        fmt::format("this string is too long: it has {} bytes and '{}' holds {}",
                                    length, wanted->name, wanted->words));
    expression.type = wanted;
    return true;
}

const Type* Checker::typeOf(Expression& expression, Literal& literal) {
    switch (literal.kind) {
    case TokenKind::Real: return real_;
    case TokenKind::Character: return char_;
    case TokenKind::String: return &text_;
    default: break;
    }
    if (std::get<std::int64_t>(literal.value) <= INT32_MAX)
        return integer_;
    reporter_.error(expression.position, "this number is too large for an integer",
                    "maxint is 2147483647; a real has a point or an exponent, as in 3e9");
    return nullptr;
}

const Type* Checker::typeOf(Expression& expression, NilPort& nil) {
    const Type* type = findType(nil.type);
    if (type != nullptr && type->kind != TypeKind::Port) {
        reporter_.error(nil.type.position,
                        fmt::format("'nil' needs a port type, not {}", describe(type)));
        return nullptr;
    }
    expression.form = Literal{.value = std::int64_t{nilPort}};
    return type;
}

const Type* Checker::typeOf(Expression& expression, Access& access) {
    const Entity* entity = scopes_.find(access.name, {Kind::Variable, Kind::Constant}, "a value");
    const Type* type = nullptr;
    if (entity != nullptr && entity->kind == Kind::Variable) {
        access.offset = entity->offset;
        type = entity->type;
    } else if (entity != nullptr && access.selectors.empty()) {
        expression.form = Literal{.value = entity->value};
        return entity->type;
    } else if (entity != nullptr && entity->type != nullptr) {
        reporter_.error(access.name.position,
                        fmt::format("'{}' is a constant; only a variable has elements or fields",
                                    access.name.text));
    }
    for (Selector& selector : access.selectors)
        type = select(type, selector);
    return type;
}

const Type* Checker::select(const Type* type, Selector& selector) {
    if (selector.index)
        check(*selector.index);
    if (type == nullptr)
        return nullptr;
    if (type->kind != (selector.index ? TypeKind::Array : TypeKind::Record)) {
        reporter_.error(selector.field.position,
                        fmt::format("{} is not {} type", describe(type),
                                    selector.index ? "an array" : "a record"));
        return nullptr;
    }
    if (selector.index) {
        require(*selector.index, typeAt(type->indexType), "the index");
        selector.array = type;
        return typeAt(type->elementType);
    }
    const Member* field = findMember(*type, selector.field);
    if (field == nullptr)
        return nullptr;
    selector.offset = field->offset;
    return typeAt(field->type);
}

const Type* Checker::typeOf(Expression& expression, Constructor& constructor) {
    const Type* to = findType(constructor.type);
    const Type* from = check(*constructor.operand);
    if (agree(*constructor.operand, to))
        return to;
    const bool numeric = (from == integer_ && to == real_) || (from == real_ && to == integer_);
    if (!numeric && !(from->isOrdinal() && to->isOrdinal()))
        reporter_.error(expression.position,
                        fmt::format("cannot convert {} to {}", describe(from), describe(to)),
                        conversionHint(from, to));
    return to;
}

const Type* Checker::typeOf(Expression& expression, Unary& unary) {
    // The least integer has no numeral but this signed one.
    if (const auto* literal = std::get_if<Literal>(&unary.operand->form);
        literal != nullptr && unary.sign == TokenKind::Minus &&
        literal->value == Datum{-std::int64_t{INT32_MIN}}) {
        expression.form = Literal{.value = std::int64_t{INT32_MIN}};
        return integer_;
    }
    const Type* type = check(*unary.operand);
    const bool isNot = unary.sign == TokenKind::Not;
    if (type == nullptr || (isNot ? type == boolean_ : type == integer_ || type == real_))
        return type;
    reporter_.error(expression.position,
                    fmt::format("'{}' does not apply to {}", spelling(unary.sign), describe(type)),
                    isNot ? precedenceHint : "");
    return nullptr;
}

const Type* Checker::typeOf(Expression&, Chain& chain) {
    for (Expression& operand : chain.operands)
        check(operand);
    if (isRelation(chain.operators[0].kind))
        return compare(chain.operators[0], chain.operands[0], chain.operands[1]);
    const Type* type = chain.operands[0].type;
    for (std::size_t i = 0; i < chain.operators.size(); ++i)
        type = combine(chain.operators[i], type, chain.operands[i + 1].type);
    return type;
}

const Type* Checker::compare(Operator relation, Expression& left, Expression& right) {
    const bool ordering = relation.kind != TokenKind::Equal && relation.kind != TokenKind::NotEqual;
    if (left.type == nullptr || right.type == nullptr)
        return boolean_;
    if (!agree(left, right.type) && !agree(right, left.type))
        reportMixture(relation, left.type, right.type);
    else if (left.type == &text_)
        reporter_.error(relation.position, "two strings have no type to be compared as",
                        "give one of them a type, as in 'string(\"text\")'");
    else if (ordering && !left.type->isOrdinal() && left.type != real_ && !isCharArray(left.type))
        reporter_.error(relation.position,
                        fmt::format("values of type {} have no order", describe(left.type)),
                        "they can be compared with '=' and '<>'");
    return boolean_;
}

const Type* Checker::combine(Operator operation, const Type* left, const Type* right) {
    if (left == nullptr || right == nullptr)
        return nullptr;
    const Type* only = nullptr; // if the operator is not for both integers and reals
    std::string hint;
    switch (operation.kind) {
    case TokenKind::And:
    case TokenKind::Or: only = boolean_, hint = precedenceHint; break;
    case TokenKind::Div:
    case TokenKind::Mod: only = integer_, hint = "it is for integers; '/' divides reals"; break;
    case TokenKind::Slash: only = real_, hint = "use 'div', or convert with 'real(i)'"; break;
    default: break;
    }
    for (const Type* type : {left, right}) {
        if (only != nullptr ? type == only : type == integer_ || type == real_)
            continue;
        reporter_.error(
            operation.position,
            fmt::format("'{}' does not apply to {}", spelling(operation.kind), describe(type)),
            hint);
        return nullptr;
    }
    if (left == right)
        return left;
    reportMixture(operation, left, right);
    return nullptr;
}

void Checker::reportMixture(Operator operation, const Type* left, const Type* right) {
    const bool convertLeft = right == real_ || left == &text_;
    reporter_.error(operation.position,
                    fmt::format("'{}' needs operands of one type, not {} and {}",
                                spelling(operation.kind), describe(left), describe(right)),
                    convertLeft ? conversionHint(left, right) : conversionHint(right, left));
}

// A record's field or an alphabet's symbol. Reports a missing one and returns null.
const Member* Checker::findMember(const Type& type, const Name& name) {
    const auto entry = type.memberIndex.find(lowerCase(name.text));
    if (entry != type.memberIndex.end())
        return &type.members[entry->second];
    std::vector<std::string> names;
    names.reserve(type.members.size());
    for (const Member& member : type.members)
        names.push_back(member.name);
    reporter_.error(name.position,
                    fmt::format("'{}' has no {} '{}'", type.name,
                                type.kind == TypeKind::Port ? "symbol" : "field", name.text),
                    spellingHint(name.text, names));
    return nullptr;
}

std::string Checker::conversionHint(const Type* found, const Type* wanted) const {
    if (found == integer_ && wanted == real_)
        return "nothing converts by itself: write 'real(i)', or 1.0 for 1";
    if (found == real_ && wanted == integer_)
        return "nothing converts by itself: 'integer(x)' rounds a real";
    if (found == &text_ && wanted == char_)
        return "a character is one byte in single quotes, as in 'a'";
    if (found == char_ && isCharArray(wanted))
        return "a string of one character needs double quotes, as in \"a\"";
    if (lowerCase(found->name) == lowerCase(wanted->name))
        return "these are two types of one name: each definition makes a new type";
    if (found->kind == wanted->kind && found != &text_)
        return "types are the same only by name, however alike they are";
    return {};
}

std::string Checker::describe(const Type* type) const {
    return type == &text_ ? "a quoted string" : fmt::format("'{}'", type->name);
}

bool Checker::isCharArray(const Type* type) const {
    return type != nullptr && type->elementType == char_->index;
}

const Type* Checker::typeAt(std::uint32_t index) const {
    return index != noType ? &program_.types[index] : nullptr;
}

} // namespace multimax::joyce
