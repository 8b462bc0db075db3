// What an expression needs to know of the program's language. The monitor itself adds registers,
// memory and the executable's symbols.
#pragma once

#include "lab/guests/variables.hpp"
#include "support/errors.hpp"

#include <optional>
#include <string_view>

namespace multimax::lab {

struct Value {
    std::int64_t number = 0; // an address, for a label
    std::optional<double> real{};
    std::optional<std::string> text{};   // of a string constant
    std::optional<std::uint32_t> type{}; // the program's; none for a number of the machine's
    std::optional<Variable> variable{};
    std::optional<std::uint32_t> place{}; // in memory, of a variable or of *ADDRESS
    bool isAddress = false;
    bool isReference = false; // `number` is the address of what it leads to, as for a port
    bool isSingle = false;    // a real of 32 bits
    bool hasParts = false;    // an array, a record or a string

    // These throw InputError for a value that has parts, and integer() for a real too.
    const Value& scalar() const;
    std::int64_t integer(std::string_view role) const;
    double asReal() const { return scalar().real.value_or(static_cast<double>(number)); }
    bool holds() const { return asReal() != 0; }
};

struct BinaryOperator {
    std::string_view token;
    int precedence;                   // from 1; the higher binds tighter
    std::string_view meaning = token; // if the token is another spelling of that
    bool chains = true;               // as in a - b - c
};

struct Notation {
    std::vector<BinaryOperator> operators;
    std::optional<int> signPrecedence{}; // if a leading sign covers more than the first operand
    bool ignoresCase = false;
    bool hasTypes = false; // and with them a[i], r.f, T(e) and nil T
    std::string_view namePunctuation = "_";
};

// The expression makes no sense in this notation, but may in the next.
struct Misreading : InputError {
    using InputError::InputError;
};

// All throw InputError.
class LanguageRules {
public:
    virtual ~LanguageRules() = default;

    // The language's own comes first.
    virtual const std::vector<Notation>& notations() const = 0;

    // Takes a numeral, character or string off the text, if one starts it.
    virtual std::optional<Value> takeLiteral(std::string_view& text) const = 0;

    // None leaves the name to the executable's symbols, and then to whyUnknown().
    virtual std::optional<Value> valueNamed(const std::string& name, bool asAddress) const = 0;
    virtual std::string whyUnknown(const std::string& name,
                                   std::vector<std::string> symbols) const = 0;

    virtual Value truth(bool holds) const = 0;
    virtual Value unary(std::string_view meaning, const Value& operand) const = 0;
    virtual Value binary(std::string_view meaning, const Value& left, const Value& right) const = 0;

    // Only for a notation that has types.
    virtual Value valueOf(const Variable& variable) const;
    virtual std::string typeDefinition(const Value& value) const;
    virtual Value element(const Value& array, const Value& index) const;
    virtual Value field(const Value& record, const std::string& name) const;
    virtual Value converted(const std::string& type, const Value& operand) const;
    virtual Value nil(const std::string& type) const;

    // The words that the variable would hold, if the language allows the assignment.
    virtual std::vector<std::uint32_t> assigned(const Variable& target, const Value& value) const;

    // As the language writes it.
    virtual std::string textOf(const Value& value) const = 0;
};

} // namespace multimax::lab
