#include "ui/gui/model/carried_breakpoints.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::gui::model {
namespace {

class BreakpointCarrier {
public:
    BreakpointCarrier(const lab::Debugger& old, lab::Debugger& fresh) : old_(old), fresh_(fresh) {}

    void carryLine(const lab::Breakpoint& point, const LineFollower& follow) {
        const std::optional<std::uint32_t> file = fileFor(point.file);
        const std::optional<std::uint32_t> line = point.file == 0 ? follow(point.line) : point.line;
        if (!file || !line)
            return changes.push_back({Change::LineGone, point});
        try {
            const lab::Breakpoint added = fresh_.breakAtLine(*file, *line);
            if (added.line != *line)
                changes.push_back({Change::Moved, point, added.line});
            keep(added, point.enabled);
        } catch (const InputError&) {
            changes.push_back({Change::NoCode, point});
        }
    }

    // An edit, or another variant of the kernel, puts code at other addresses.
    void carryAddress(const lab::Breakpoint& point) {
        if (old_.executable().sections == fresh_.executable().sections)
            return keep(fresh_.breakAtAddress(point.address), point.enabled);
        for (const Symbol& label : old_.executable().symbols) {
            if (!label.isAddress || label.value != point.address)
                continue;
            for (const Symbol& twin : fresh_.executable().symbols)
                if (twin.isAddress && twin.name == label.name)
                    return keep(fresh_.breakAtAddress(twin.value), point.enabled);
        }
        changes.push_back({Change::CodeChanged, point});
    }

    std::vector<BreakpointChange> changes;

private:
    using Change = BreakpointChange::Kind;

    // The main file may have been saved under another name, and the others used in another order.
    std::optional<std::uint32_t> fileFor(std::uint32_t file) const {
        if (file == 0)
            return 0;
        const std::vector<SourceFile>& files = fresh_.debugInfo().lines.files;
        const auto found =
            std::ranges::find(files, old_.debugInfo().lines.files.at(file).name, &SourceFile::name);
        if (found == files.end())
            return std::nullopt;
        return static_cast<std::uint32_t>(found - files.begin());
    }

    // Two that have come to the same place become one.
    void keep(const lab::Breakpoint& added, bool enabled) {
        for (const lab::Breakpoint& other : fresh_.breakpoints()) {
            if (other.id != added.id && other.kind == added.kind && other.file == added.file &&
                other.line == added.line && other.address == added.address) {
                fresh_.enable(other.id, enabled || other.enabled);
                return fresh_.remove(added.id);
            }
        }
        fresh_.enable(added.id, enabled);
    }

    const lab::Debugger& old_;
    lab::Debugger& fresh_;
};

} // namespace

std::vector<BreakpointChange> carryBreakpoints(const lab::Debugger& old, lab::Debugger& fresh,
                                               const LineFollower& follow) {
    BreakpointCarrier carrier(old, fresh);
    for (const lab::Breakpoint& point : old.breakpoints()) {
        switch (point.kind) {
        case lab::Breakpoint::Kind::Line: carrier.carryLine(point, follow); break;
        case lab::Breakpoint::Kind::Address: carrier.carryAddress(point); break;
        case lab::Breakpoint::Kind::Time:
            fresh.enable(fresh.breakAtTime(point.microseconds).id, point.enabled);
            break;
        case lab::Breakpoint::Kind::Watch:
            carrier.changes.push_back({BreakpointChange::Kind::Watch, point});
            break;
        }
    }
    return carrier.changes;
}

std::string describe(const BreakpointChange& change) {
    using Kind = BreakpointChange::Kind;
    const lab::Breakpoint& point = change.old;
    switch (change.kind) {
    case Kind::LineGone:
        return fmt::format("The breakpoint on line {} went with its line", point.line);
    case Kind::NoCode:
        return fmt::format("The breakpoint on line {} is gone: no code follows it", point.line);
    case Kind::Moved:
        return fmt::format("The breakpoint on line {} moved on to the code on line {}", point.line,
                           change.newLine);
    case Kind::CodeChanged:
        return fmt::format("The breakpoint at {:#x} is gone: the code has changed", point.address);
    case Kind::Watch: break;
    }
    return fmt::format("The watch on {:#x} ended with its run", point.address);
}

} // namespace multimax::gui::model
