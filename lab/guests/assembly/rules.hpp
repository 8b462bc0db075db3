// The assembler's expressions, with reals added for the sake of the floating-point registers.
// Other languages fall back on these for the machine's own numbers.
#pragma once

#include "lab/guests/language_rules.hpp"

namespace multimax::lab {

class AssemblyRules : public LanguageRules {
public:
    explicit AssemblyRules(Scope scope) : scope_(std::move(scope)) {}

    const std::vector<Notation>& notations() const override;
    std::optional<Value> takeLiteral(std::string_view& text) const override;
    std::optional<Value> valueNamed(const std::string& name, bool asAddress) const override;
    std::string whyUnknown(const std::string& name,
                           std::vector<std::string> symbols) const override;
    Value truth(bool holds) const override { return {holds ? 1 : 0}; }
    Value unary(std::string_view meaning, const Value& operand) const override;
    Value binary(std::string_view meaning, const Value& left, const Value& right) const override;
    std::string textOf(const Value& value) const override;

private:
    Scope scope_;
};

// Of the operator with that token, in the assembler.
int precedenceOf(std::string_view token);

bool isComparison(std::string_view meaning);

} // namespace multimax::lab
