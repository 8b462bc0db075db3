#include "lab/monitor/line_starts.hpp"

#include "compiler/joyce/instruction.hpp"

#include <set>

namespace multimax::lab {

// A statement that spans lines comes back to its first one, which is no new entrance to it.
LineStarts::LineStarts(const joyce::Program& program)
    : program_(program), beginsLine_(program.code.size()) {
    const auto lineOf = [&](std::uint32_t site) {
        const joyce::LineEntry& entry = program.lineAt(site);
        return std::pair(entry.file, entry.line);
    };
    std::set<std::pair<std::uint32_t, std::uint32_t>> seen; // in this procedure
    std::set<std::uint32_t> entrances;
    for (std::uint32_t site = 0; site < 4 * program.code.size();) {
        const joyce::Instruction instruction(program.code, site);
        const joyce::Operation operation = instruction.operation();
        if (operation == joyce::Operation::Agent)
            seen.clear();
        else if (seen.insert(lineOf(site)).second)
            entrances.insert(site);
        if (instruction.hasTarget() && operation != joyce::Operation::Activate) {
            const auto target = static_cast<std::uint32_t>(instruction.target());
            if (lineOf(target) != lineOf(site))
                entrances.insert(target);
        }
        site = instruction.nextAddress();
    }
    entrances_.assign(entrances.begin(), entrances.end());
    for (const std::uint32_t site : entrances_)
        beginsLine_[site / 4] = true;
}

LineStarts::Line LineStarts::lineFrom(std::uint32_t file, std::uint32_t number) const {
    Line found;
    for (const std::uint32_t site : entrances_) {
        const joyce::LineEntry& entry = program_.lineAt(site);
        if (entry.file != file || entry.line < number)
            continue;
        if (found.sites.empty() || entry.line < found.number)
            found = {entry.line, {}};
        if (entry.line == found.number)
            found.sites.push_back(site);
    }
    return found;
}

} // namespace multimax::lab
