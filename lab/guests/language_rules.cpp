#include "lab/guests/language_rules.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

[[noreturn]] void refuseTypes() {
    throw InputError("the program's language has no types");
}

} // namespace

const Value& Value::scalar() const {
    if (hasParts)
        throw InputError(variable ? fmt::format("{} has parts; choose one", variable->name)
                                  : "a string can only be compared with an array of characters");
    return *this;
}

std::int64_t Value::integer(std::string_view role) const {
    if (scalar().real)
        throw InputError(fmt::format("{} cannot be a real", role));
    return number;
}

Value LanguageRules::valueOf(const Variable& /*variable*/) const {
    refuseTypes();
}

std::string LanguageRules::typeDefinition(const Value& /*value*/) const {
    refuseTypes();
}

std::vector<std::uint32_t> LanguageRules::assigned(const Variable& /*target*/,
                                                   const Value& /*value*/) const {
    refuseTypes();
}

Value LanguageRules::element(const Value& /*array*/, const Value& /*index*/) const {
    refuseTypes();
}

Value LanguageRules::field(const Value& /*record*/, const std::string& /*name*/) const {
    refuseTypes();
}

Value LanguageRules::converted(const std::string& /*type*/, const Value& /*operand*/) const {
    refuseTypes();
}

Value LanguageRules::nil(const std::string& /*type*/) const {
    refuseTypes();
}

} // namespace multimax::lab
