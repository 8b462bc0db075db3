// What a guest would get from the C library: %d, %.15g and strtod.
#include "umax_shim/system.hpp"

#include "support/numbers.hpp"

#include <fmt/core.h>

#include <cmath>

namespace multimax::umax {
namespace {

constexpr std::uint32_t longestNumber = 4096;

// The FPU refuses denormals, so one becomes zero.
double parseReal(const std::string& text) {
    const std::optional<double> value = nearestDouble(text);
    if (!value)
        throw CallFailure{Error::Invalid};
    if (std::isinf(*value))
        throw CallFailure{Error::Range};
    return std::fpclassify(*value) == FP_SUBNORMAL ? 0 : *value;
}

} // namespace

// format_integer(buffer, value) and format_real(buffer, low, high) return the length of the text.
// parse_real(text, length) returns the real, low half first.
void System::convertNumber(Call call, const Request& request) {
    AddressSpace& space = request.process.space;
    const VirtualAddress buffer = request.argument(0);
    const std::uint32_t second = request.argument(1);
    if (call == Call::ParseReal) {
        if (second > longestNumber)
            throw CallFailure{Error::Invalid};
        const auto bits = std::bit_cast<std::uint64_t>(parseReal(space.read(buffer, second)));
        return request.succeed(static_cast<std::uint32_t>(bits),
                               static_cast<std::uint32_t>(bits >> 32));
    }
    const std::string text =
        call == Call::FormatInteger
            ? std::to_string(static_cast<std::int32_t>(second))
            : fmt::format("{:.15g}",
                          std::bit_cast<double>(std::uint64_t{request.argument(2)} << 32 | second));
    space.write(buffer, text);
    request.succeed(static_cast<std::uint32_t>(text.size()));
}

} // namespace multimax::umax
