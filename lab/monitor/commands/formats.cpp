#include "lab/monitor/commands/formats.hpp"

#include "lab/monitor/commands/expression.hpp"

#include <bit>
#include <cmath>

namespace multimax::lab::monitor {
namespace {

std::string formattedInteger(const CommandContext& context, std::int64_t number, char format) {
    if (number >= INT32_MIN && number <= UINT32_MAX)
        return formatted(context, static_cast<std::uint32_t>(number), 4, format);
    if (format == 'a')
        throw InputError(fmt::format("{} is not a 32-bit address", number));
    return formatted(context, static_cast<std::uint64_t>(number), 8, format);
}

// The formats that spell out bits show the real's own; the others show the nearest integer.
std::string formattedReal(const CommandContext& context, double real, bool isSingle, char format) {
    if (std::string_view("duca").find(format) == std::string_view::npos)
        return isSingle ? formatted(context, std::bit_cast<std::uint32_t>(static_cast<float>(real)),
                                    4, format)
                        : formatted(context, std::bit_cast<std::uint64_t>(real), 8, format);
    if (!(std::abs(real) < 0x1p63))
        throw InputError(fmt::format("{} does not fit an integer of 64 bits", real));
    const std::int64_t nearest = std::llrint(real);
    return format == 'd' ? std::to_string(nearest) : formattedInteger(context, nearest, format);
}

} // namespace

std::string characterText(std::uint64_t code) {
    return code == '\n'                 ? "\\n"
           : code >= ' ' && code <= '~' ? std::string(1, static_cast<char>(code))
                                        : fmt::format("\\x{:02x}", code);
}

std::string formatted(const CommandContext& context, std::uint64_t bits, unsigned bytes,
                      char format) {
    const unsigned unused = 64 - 8 * bytes;
    switch (format) {
    case 'x': return fmt::format("{:#0{}x}", bits, 2 + 2 * bytes);
    case 'd': return std::to_string(static_cast<std::int64_t>(bits << unused) >> unused);
    case 'u': return std::to_string(bits);
    case 'o': return fmt::format("{:#o}", bits);
    case 't': return fmt::format("{:0{}b}", bits, 8 * bytes);
    case 'c': return "'" + characterText(bits) + "'";
    case 'a': return context.addressText(static_cast<std::uint32_t>(bits));
    case 'f':
        return bytes == 8
                   ? fmt::format("{}", std::bit_cast<double>(bits))
                   : fmt::format("{}", std::bit_cast<float>(static_cast<std::uint32_t>(bits)));
    default: throw InputError(fmt::format("there is no format '{}'; see 'help x'", format));
    }
}

std::string formatted(const CommandContext& context, const Value& value, char format) {
    if (format == 's')
        return rulesOf(context)->textOf(value);
    if (value.text) {
        std::string parts;
        for (const unsigned char code : *value.text)
            parts += (parts.empty() ? "" : ", ") + formattedInteger(context, code, format);
        return "[" + parts + "]";
    }
    if (value.hasParts && value.variable) {
        const std::unique_ptr<LanguageRules> rules = rulesOf(context);
        return context.program()
            .variablesIn(context.scope())
            ->valueText(*value.variable, Variables::usualValues, [&](const Variable& part) {
                return formatted(context, rules->valueOf(part), format);
            });
    }
    if (value.real)
        return formattedReal(context, *value.real, value.isSingle, format);
    // Only a word of no known type may be a real in disguise.
    if (format == 'f' && value.type)
        return formattedReal(context, value.asReal(), false, format);
    return formattedInteger(context, value.number, format);
}

} // namespace multimax::lab::monitor
