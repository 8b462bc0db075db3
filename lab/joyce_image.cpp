#include "lab/joyce_image.hpp"

#include "emulator/ns32000/bus.hpp"
#include "support/errors.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::lab {
namespace {

using ns32000::pageBytes;

constexpr std::string_view probePrefix = "probe_";
constexpr std::uint32_t headerBytes = 12, lineEntryBytes = 12;

void append(std::vector<std::uint8_t>& bytes, std::uint32_t word) {
    for (unsigned shift = 0; shift < 32; shift += 8)
        bytes.push_back(static_cast<std::uint8_t>(word >> shift));
}

} // namespace

// The layout is given in kernel/records.s.
JoyceImage::JoyceImage(Executable kernel, const joyce::Program& program)
    : executable(std::move(kernel)) {
    // Probes are taken out, so that messages name the routines around them.
    std::erase_if(executable.symbols, [&](const Symbol& symbol) {
        if (!symbol.name.starts_with(probePrefix))
            return false;
        const std::size_t length = symbol.name.rfind('_') - probePrefix.size();
        probes[symbol.name.substr(probePrefix.size(), length)].push_back(symbol.value);
        return true;
    });
    for (auto& [kind, addresses] : probes)
        std::ranges::sort(addresses);
    for (const Symbol& known : executable.symbols)
        symbols_.emplace(known.name, known.value);

    waits_.resize(symbol("kernel_end"));
    for (const auto& [from, to, wait] :
         {std::tuple("lock", "locked", Wait::Lock), std::tuple("spin", "spun", Wait::Lock),
          std::tuple("idle", "busy", Wait::Work)})
        for (std::size_t n = 0; n < probes.at(from).size(); ++n)
            std::fill(waits_.begin() + probes.at(from)[n], waits_.begin() + probes.at(to).at(n),
                      wait);

    setsUpRecord_.resize(waits_.size());
    for (std::size_t n = 0; n < probes.at("pushed").size(); ++n)
        std::fill(setsUpRecord_.begin() + probes.at("pushed")[n],
                  setsUpRecord_.begin() + probes.at("set_up").at(n), true);

    Section section{SectionKind::Data, symbol("program"), 0, {}};
    codeAddress = section.address + headerBytes;
    const auto linesAddress = static_cast<std::uint32_t>(codeAddress + 4 * program.code.size());
    const auto namesAddress =
        static_cast<std::uint32_t>(linesAddress + lineEntryBytes * (program.lines.size() + 1));
    std::string names;
    std::vector<std::uint32_t> nameAddresses;
    for (const std::string& file : program.files) {
        nameAddresses.push_back(static_cast<std::uint32_t>(namesAddress + names.size()));
        names += file + '\0';
    }
    // On a page of its own, so that the length of a file's name cannot change a program's time.
    endAddress = (static_cast<std::uint32_t>(namesAddress + names.size()) + pageBytes - 1) /
                 pageBytes * pageBytes;

    for (const std::uint32_t word : {codeAddress + program.initialAgent, linesAddress, endAddress})
        append(section.bytes, word);
    for (const std::int32_t word : program.code)
        append(section.bytes, word);
    for (const joyce::LineEntry& line : program.lines)
        for (const std::uint32_t word :
             {codeAddress + line.address, nameAddresses[line.file], line.line})
            append(section.bytes, word);
    for (const std::uint32_t word : {UINT32_MAX, 0U, 0U})
        append(section.bytes, word);
    section.bytes.insert(section.bytes.end(), names.begin(), names.end());
    section.size = static_cast<std::uint32_t>(section.bytes.size());
    executable.sections.push_back(std::move(section));
}

bool JoyceImage::setsUpRecordAt(std::uint32_t address) const {
    return address < setsUpRecord_.size() && setsUpRecord_[address];
}

std::uint32_t JoyceImage::symbol(std::string_view name) const {
    const auto found = symbols_.find(name);
    if (found == symbols_.end())
        throw std::logic_error(fmt::format("the kernel has no symbol {}", name));
    return found->second;
}

std::vector<std::string> JoyceImage::arguments(unsigned processors,
                                               const kernel::Settings& settings,
                                               std::uint32_t freeBytes) const {
    // Each process has page tables for all it can see, a stack, and private variables.
    const std::uint64_t pagesEach = (std::uint64_t{endAddress} + freeBytes) / pageBytes / 1024 + 8;
    const std::uint64_t needed = endAddress + (processors + 1) * pagesEach * pageBytes;
    const std::uint64_t wanted = std::uint64_t{settings.stackKbytes} * 1024;
    if (needed + std::max<std::uint64_t>(wanted, pageBytes) > freeBytes)
        throw InputError(fmt::format("the kernel, the program and {} processors need {} KB{}, but "
                                     "only {} KB are free; raise memory.mbytes",
                                     processors, needed / 1024,
                                     wanted == 0 ? "" : " besides kernel.stack_kbytes",
                                     freeBytes / 1024));
    // Of a fixed length, so that reading them takes the master a fixed time.
    return {fmt::format("{:02}", processors),
            fmt::format("{:010}", wanted != 0 ? wanted : freeBytes - needed)};
}

} // namespace multimax::lab
