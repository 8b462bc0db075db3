#include "lab/analysis/profile.hpp"

#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

constexpr std::size_t mostSourceCharacters = 48, mostFieldsShown = 4;

// A name or a line of source must not act on the terminal.
std::string harmless(std::string_view text, std::size_t mostCharacters = SIZE_MAX) {
    std::string spaced = shortened(text, mostCharacters);
    std::ranges::replace(spaced, '\t', ' ');
    return printable(spaced);
}

class TimeText {
public:
    TimeText(const TimeTables& tables, const hardware::TimeBase& timeBase, std::size_t mostRows)
        : tables_(tables), timeBase_(timeBase), mostRows_(mostRows) {}

    std::string heading() const {
        return fmt::format("Profile: {} for {:.3f} ms of program time, {:.3f} ms in all\n",
                           counted(tables_.processors, "processor"),
                           milliseconds(tables_.programClocks),
                           milliseconds(tables_.whole.total()));
    }

    std::string table(std::string_view subject, const std::vector<TimeRow>& rows) const {
        if (rows.empty())
            return "";
        std::string text = fmt::format("\nTime by {}, in ms\n{:>6}", subject, "share");
        for (const char* column :
             {"total", "instr.", "misses", "bus wait", "lock wait", "idle", "shim"})
            text += fmt::format(" {:>{}}", column, width_);
        text += "\n";
        const std::size_t shown = rows.size() - 1 <= mostRows_ ? rows.size() : mostRows_;
        for (const TimeRow& row : std::span(rows).first(shown))
            text += line(row.time, harmless(row.name) + (row.source.empty() ? "" : "  ") +
                                       harmless(row.source, mostSourceCharacters));
        TimeParts rest;
        for (const TimeRow& row : std::span(rows).subspan(shown))
            rest += row.time;
        if (shown < rows.size())
            text += line(rest, fmt::format("({} more)", rows.size() - shown));
        return text + line(tables_.whole, "(all)");
    }

private:
    double milliseconds(Clock clocks) const { return timeBase_.microseconds(clocks) / 1e3; }
    std::string figure(Clock clocks) const {
        return clocks == 0 ? "-" : fmt::format("{:.3f}", milliseconds(clocks));
    }

    std::string line(const TimeParts& time, const std::string& name) const {
        std::string text = fmt::format("{:5.1f}%", 100 * static_cast<double>(time.total()) /
                                                       static_cast<double>(tables_.whole.total()));
        for (const Clock part : {time.total(), time.instructions, time.misses, time.busWaits,
                                 time.lockWaits, time.idle, time.shim})
            text += fmt::format(" {:>{}}", figure(part), width_);
        return fmt::format("{}  {}\n", text, name);
    }

    const TimeTables& tables_;
    const hardware::TimeBase& timeBase_;
    std::size_t mostRows_;
    std::size_t width_ = std::max<std::size_t>(9, figure(tables_.whole.total()).size());
};

std::string_view verdictOn(const Sharing& sharing) {
    if (sharing.trueSharing + sharing.falseSharing == 0)
        return "-";
    return sharing.trueSharing >= 4 * sharing.falseSharing   ? "true"
           : sharing.falseSharing >= 4 * sharing.trueSharing ? "false"
                                                             : "mixed";
}

std::string sharingHeading(std::string_view title) {
    return fmt::format("\n{}\n{:>6} {:>9} {:>9} {:>9} {:>9}  sharing\n", title, "share", "inval.",
                       "true", "false", "unused");
}

std::string sharingRow(const Sharing& sharing, const Sharing& whole, const std::string& name) {
    return fmt::format("{:5.1f}% {:9} {:9} {:9} {:9}  {:7}  {}\n",
                       100 * static_cast<double>(sharing.invalidations) /
                           static_cast<double>(whole.invalidations),
                       sharing.invalidations, sharing.trueSharing, sharing.falseSharing,
                       sharing.unused(), verdictOn(sharing), harmless(name));
}

std::string namedRows(const std::vector<NamedSharing>& names, const Sharing& whole,
                      std::size_t mostRows, std::string_view indent) {
    std::string text;
    const std::size_t shown = names.size() - 1 <= mostRows ? names.size() : mostRows;
    for (const NamedSharing& named : std::span(names).first(shown))
        text += sharingRow(named.sharing, whole, fmt::format("{}{}", indent, named.name));
    Sharing rest;
    for (const NamedSharing& named : std::span(names).subspan(shown))
        rest += named.sharing;
    if (shown < names.size())
        text += sharingRow(rest, whole, fmt::format("{}({} more)", indent, names.size() - shown));
    return text;
}

std::string sharingText(const SharingTables& tables, std::size_t mostRows) {
    const Sharing& whole = tables.whole;
    if (whole.invalidations == 0)
        return "\nNo CPU invalidated a line in another's cache.\n";
    std::string text = sharingHeading("Cache lines by invalidations, with what was written");
    for (const SharedLine& line : tables.lines) {
        text +=
            sharingRow(line.sharing, whole,
                       fmt::format("line {:#x}, written by CPU {}, lost by CPU {}", line.address,
                                   cpuList(line.sharing.writers), cpuList(line.sharing.losers)));
        text += namedRows(line.fields, whole, mostFieldsShown, "  ");
    }
    if (tables.forgotten != 0)
        text += fmt::format("This ranking leaves out {} of quiet lines; the next table has all.\n",
                            counted(tables.forgotten, "invalidation"));
    return text + sharingHeading("Invalidations by name, over all lines") +
           namedRows(tables.names, whole, mostRows, "") + sharingRow(whole, whole, "(all)") +
           "\ntrue: the CPU that lost the line went on to use bytes that others had written.\n"
           "false: it used only other bytes of the line. unused: it did not come back to it.\n";
}

} // namespace

std::string cpuList(std::uint64_t cpus) {
    std::vector<std::uint64_t> numbers;
    for (; cpus != 0; cpus &= cpus - 1)
        numbers.push_back(std::countr_zero(cpus));
    return rangesText(numbers);
}

std::string profileText(const Profiler& profiler, const hardware::TimeBase& timeBase,
                        std::size_t mostRows) {
    const TimeTables tables = profiler.time.tables();
    if (tables.programClocks == 0)
        return "Profile: the run ended before the program started.\n";
    const TimeText time(tables, timeBase, mostRows);
    const Language& language = profiler.time.language();
    return time.heading() + time.table(fmt::format("{} line", language.name), tables.lines) +
           time.table(language.procedure, tables.procedures) +
           time.table(language.hasTasks ? "kernel routine" : "symbol", tables.routines) +
           sharingText(profiler.sharing.tables(mostRows - mostRows / 2), mostRows);
}

} // namespace multimax::lab
