#include "lab/live/words.hpp"

#include <fmt/core.h>

namespace multimax::lab::live {

std::string possessive(const std::string& name) {
    const std::size_t colon = name.rfind(": ");
    if (colon == std::string::npos)
        return name;
    const std::string part = name.substr(colon + 2);
    // A channel is given as "channel `c`, FILE:LINE".
    if (const std::size_t close = name.find("`, "); close < colon) {
        const std::size_t open = name.find('`');
        const std::size_t line = name.rfind(':', colon - 1) + 1;
        return fmt::format("channel {}'s {} (line {})", name.substr(open + 1, close - open - 1),
                           part, name.substr(line, colon - line));
    }
    return fmt::format("{}'s {}", name.substr(0, colon), part);
}

std::string_view kindName(Transaction::Kind kind) {
    constexpr std::array<std::string_view, transactionKinds> names{"read", "write", "interlock",
                                                                   "control card"};
    return names.at(static_cast<std::size_t>(kind));
}

std::string sentence(const BusRecord& record, const std::string& name) {
    const int losers = std::popcount(record.invalidated);
    const std::string effect =
        losers == 0   ? "no other cache holds it"
        : losers == 1 ? fmt::format("CPU {}'s cache drops it", std::countr_zero(record.invalidated))
                      : fmt::format("{} caches drop it", losers);
    switch (record.kind) {
    case Transaction::Kind::Read:
        return fmt::format("CPU {} reads {}{}", record.cpu, name,
                           record.refetch ? " again, having lost its copy"
                           : record.fills ? "; its cache fetches the line"
                                          : " from memory, past the cache");
    case Transaction::Kind::Write:
        return fmt::format("CPU {} writes {}; {}", record.cpu, name, effect);
    case Transaction::Kind::Interlocked:
        return fmt::format("CPU {} tests and sets {}; {}", record.cpu, name, effect);
    case Transaction::Kind::ControlCard: break;
    }
    return fmt::format("CPU {} uses {}", record.cpu, name);
}

std::string grouped(std::uint64_t count) {
    std::string text = std::to_string(count);
    for (std::size_t end = text.size(); end > 3; end -= 3)
        text.insert(end - 3, 1, ',');
    return text;
}

std::string durationText(double microseconds) {
    const double size = std::abs(microseconds);
    if (size == 0)
        return "0";
    if (size < 1)
        return fmt::format("{:.0f} ns", microseconds * 1e3);
    const auto [divisor, unit] = size < 1e3   ? std::pair(1.0, "µs")
                                 : size < 1e6 ? std::pair(1e3, "ms")
                                              : std::pair(1e6, "s");
    return fmt::format("{:.{}f} {}", microseconds / divisor, size < 10 * divisor ? 2 : 1, unit);
}

} // namespace multimax::lab::live
