#pragma once

#include "emulator/ns32000/decoder.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <optional>

namespace multimax::assembler {

// A name that addressing modes reserve.
struct Register {
    enum class Kind : std::uint8_t { General, Float, Dedicated, TopOfStack };

    Kind kind = Kind::General;
    std::uint8_t number = 0; // 0 to 7; of a dedicated register, its ns32000::BaseRegister
};

template <std::size_t Count>
std::optional<std::uint8_t> indexOfName(const std::array<std::string_view, Count>& names,
                                        std::string_view name) {
    const auto found = std::ranges::find(names, lowerCase(name));
    if (name.empty() || found == names.end())
        return std::nullopt;
    return static_cast<std::uint8_t>(found - names.begin());
}

inline std::optional<Register> findRegister(std::string_view name) {
    constexpr std::array<std::string_view, 21> names = {"r0", "r1", "r2", "r3", "r4", "r5", "r6",
                                                        "r7", "fp", "sp", "sb", "pc", "f0", "f1",
                                                        "f2", "f3", "f4", "f5", "f6", "f7", "tos"};
    constexpr std::uint8_t firstFloat = ns32000::Pc + 1;
    const auto index = name.size() <= 3 ? indexOfName(names, name) : std::nullopt;
    if (!index)
        return std::nullopt;
    if (*index < firstFloat)
        return Register{*index < ns32000::Fp ? Register::Kind::General : Register::Kind::Dedicated,
                        *index};
    if (names[*index] == "tos")
        return Register{Register::Kind::TopOfStack};
    return Register{Register::Kind::Float, static_cast<std::uint8_t>(*index - firstFloat)};
}

} // namespace multimax::assembler
