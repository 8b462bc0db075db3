#include "lab/analysis/code_map.hpp"

namespace multimax::lab {

CodeMap::CodeMap(const Job& job) {
    findRoutines(job.processes().executable);
    if (const JoyceImage* image = job.image()) {
        codeAddress_ = image->codeAddress;
        findRoles(*image);
        findPlaces(job.program().joyce()->program);
    }
}

// As in Executable::describeAddress, the last of several labels at one address names it.
void CodeMap::findRoutines(const Executable& executable) {
    const std::string unnamed = "(code with no label)";
    std::map<std::uint32_t, std::string> starts{{0, unnamed}};
    for (const Symbol& symbol : executable.symbols)
        if (symbol.isAddress)
            starts[symbol.value] = symbol.name;
    for (const Section& section : executable.sections) {
        starts.emplace(section.address, unnamed);
        starts.emplace(section.address + section.size, unnamed);
    }
    for (const auto& [address, name] : starts) {
        if (!routines.empty())
            routines.back().last = address - 1;
        routines.push_back({address, UINT32_MAX, name});
    }
}

void CodeMap::findRoles(const JoyceImage& image) {
    kernelStart_ = image.symbol("kernel_start");
    roles_.resize(image.symbol("kernel_end") - kernelStart_);
    const auto give = [&](std::uint32_t address, Role role) {
        roles_.at(address - kernelStart_) |= role;
    };
    for (std::uint32_t at = kernelStart_; at - kernelStart_ < roles_.size(); ++at)
        if (const Wait wait = image.waitAt(at); wait != Wait::None)
            give(at, wait == Wait::Lock ? InLock : InIdleLoop);
    for (const char* label : {"select_successor", "select"})
        give(image.symbol(label), StartsScheduling);
    for (const Symbol& symbol : image.executable.symbols)
        if (symbol.isAddress && symbol.name.starts_with("op_"))
            give(symbol.value, StartsOperation);
}

void CodeMap::findPlaces(const joyce::Program& program) {
    for (std::uint32_t site = 0; site < 4 * program.code.size(); site += 4) {
        const joyce::LineEntry& line = program.lineAt(site);
        const joyce::AgentInfo* procedure = &program.agentAt(site);
        if (places.empty() || places.back().file != line.file || places.back().line != line.line ||
            places.back().procedure != procedure)
            places.push_back({line.file, line.line, procedure});
        placeOfWord_.push_back(static_cast<std::uint32_t>(places.size() - 1));
    }
}

std::uint32_t CodeMap::routineAt(std::uint32_t address) const {
    const auto after = std::ranges::upper_bound(routines, address, {}, &Routine::address);
    return static_cast<std::uint32_t>(after - routines.begin() - 1);
}

} // namespace multimax::lab
