#include "lab/guests/joyce/debug_info.hpp"

#include "compiler/joyce/instruction.hpp"
#include "compiler/joyce/listing.hpp"
#include "lab/guests/joyce/language.hpp"
#include "lab/guests/joyce/rules.hpp"

#include <set>

namespace multimax::lab {
namespace {

LineTable lineTableOf(const joyce::Compilation& compilation) {
    const joyce::Program& program = compilation.program;
    LineTable table;
    for (std::size_t n = 0; n < program.files.size(); ++n)
        table.files.push_back(
            {program.files[n], n < compilation.sources.size() ? compilation.sources[n] : ""});
    std::set<Site> starts;
    for (const joyce::LineEntry& entry : program.lines)
        starts.insert(entry.address);
    for (const joyce::AgentInfo& procedure : program.agents)
        starts.insert(procedure.address);
    const auto end = static_cast<Site>(program.code.size() * joyce::wordBytes);
    for (const Site start : starts) {
        if (!table.spans.empty())
            table.spans.back().size = start - table.spans.back().start;
        const joyce::LineEntry& entry = program.lineAt(start);
        table.spans.push_back({start, end - start, {entry.file, entry.line}});
    }
    return table;
}

} // namespace

JoyceDebugInfo::JoyceDebugInfo(joyce::Compilation compiled)
    : DebugInfo(joyceLanguage(), lineTableOf(compiled), compiled.program.initialAgent),
      compilation(std::move(compiled)) {
    for (const joyce::AgentInfo& agent : compilation.program.agents) {
        const joyce::Instruction heading(compilation.program.code, agent.address);
        procedures.push_back({agent.name, agent.address, heading.nextAddress()});
    }
}

std::vector<Site> JoyceDebugInfo::operations() const {
    const std::vector<std::int32_t>& code = compilation.program.code;
    std::vector<Site> sites;
    for (Site site = 0; site < code.size() * joyce::wordBytes;
         site = joyce::Instruction(code, site).nextAddress())
        sites.push_back(site);
    return sites;
}

ListingRow JoyceDebugInfo::operationAt(Site site) const {
    auto [operation, remark] = joyce::listingRow(compilation.program, site);
    return {site, std::move(operation), std::move(remark)};
}

std::unique_ptr<LanguageRules> JoyceDebugInfo::rulesIn(const Scope& scope) const {
    return std::make_unique<JoyceRules>(compilation, scope);
}

std::unique_ptr<Variables> JoyceDebugInfo::variablesIn(const Scope& scope) const {
    return std::make_unique<JoyceVariables>(compilation.program, scope);
}

// A statement that spans lines comes back to its first one, which is no new entrance to it.
std::vector<Site> JoyceDebugInfo::lineEntrances() const {
    std::set<std::optional<SourceLine>> seen; // in this procedure
    std::set<Site> entrances;
    for (const Site site : operations()) {
        const joyce::Instruction instruction(compilation.program.code, site);
        const joyce::Operation operation = instruction.operation();
        if (operation == joyce::Operation::Agent)
            seen.clear();
        else if (seen.insert(lines.lineAt(site)).second)
            entrances.insert(site);
        if (instruction.hasTarget() && operation != joyce::Operation::Activate) {
            const auto target = static_cast<Site>(instruction.target());
            if (lines.lineAt(target) != lines.lineAt(site))
                entrances.insert(target);
        }
    }
    return {entrances.begin(), entrances.end()};
}

} // namespace multimax::lab
