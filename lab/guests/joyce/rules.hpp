// Joyce's expressions. Whatever the compiler accepts has the value, or the failure, that a run
// gives. What it would refuse, such as x > 0 for a real or $r0 & 7, falls to the assembler's rules.
#pragma once

#include "lab/guests/assembly/rules.hpp"
#include "lab/guests/joyce/names.hpp"

namespace multimax::lab {

class JoyceRules : public LanguageRules {
public:
    JoyceRules(const joyce::Compilation& compilation, const Scope& scope)
        : program_(compilation.program), variables_(program_, scope),
          names_(compilation.names, variables_), machine_(scope) {}

    const std::vector<Notation>& notations() const override;
    std::optional<Value> takeLiteral(std::string_view& text) const override;
    std::optional<Value> valueNamed(const std::string& name, bool asAddress) const override;
    std::string whyUnknown(const std::string& name,
                           std::vector<std::string> symbols) const override;
    Value truth(bool holds) const override;
    Value unary(std::string_view meaning, const Value& operand) const override;
    Value binary(std::string_view meaning, const Value& left, const Value& right) const override;
    Value valueOf(const Variable& variable) const override;
    std::string typeDefinition(const Value& value) const override;
    std::vector<std::uint32_t> assigned(const Variable& target, const Value& value) const override;
    Value element(const Value& array, const Value& index) const override;
    Value field(const Value& record, const std::string& name) const override;
    Value converted(const std::string& type, const Value& operand) const override;
    Value nil(const std::string& type) const override;
    std::string textOf(const Value& value) const override;

private:
    bool is(const Value& value, joyce::TypeKind kind) const;
    Value integer(std::int64_t number, const std::string& calculation) const;
    Value real(double number) const;
    Value modulo(const Value& left, const Value& right) const;
    Value string(const std::string& text, std::uint32_t type) const;
    bool areEqual(const Variable& left, const Variable& right) const;
    Value ordinal(const Value& operand, std::uint32_t type) const;
    int compareParts(const Value& left, const Value& right, bool needsOrder) const;
    std::uint32_t typeNamed(const std::string& name) const;

    const joyce::Program& program_;
    JoyceVariables variables_;
    JoyceNames names_;
    AssemblyRules machine_;
};

} // namespace multimax::lab
