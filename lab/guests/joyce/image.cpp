#include "lab/guests/joyce/image.hpp"

#include "emulator/ns32000/bus.hpp"
#include "support/errors.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::lab {
namespace {

using ns32000::pageBytes;

void append(std::vector<std::uint8_t>& bytes, std::uint32_t word) {
    for (unsigned shift = 0; shift < 32; shift += 8)
        bytes.push_back(static_cast<std::uint8_t>(word >> shift));
}

CodeRoles rolesOf(const KernelAbi& abi, std::uint32_t codeAddress) {
    CodeRoles code{std::vector<std::uint8_t>(abi.kernelEnd),
                   {{KernelAbi::operationRegister, codeAddress}}};
    const auto give = [&](CodeRoles::Role role, std::uint32_t start, std::uint32_t end) {
        for (std::uint32_t address = start; address < std::min(end, abi.kernelEnd); ++address)
            code.roles[address] |= role;
    };
    for (const auto& [stretches, role] : {std::pair(&abi.lockLoops, CodeRoles::InLockLoop),
                                          std::pair(&abi.idleLoops, CodeRoles::InIdleLoop),
                                          std::pair(&abi.recordSetUps, CodeRoles::SetsUpRecord)})
        for (const KernelAbi::Stretch& stretch : *stretches)
            give(role, stretch.start, stretch.end);
    for (const std::uint32_t address : {abi.select, abi.selectSuccessor})
        give(CodeRoles::StartsScheduling, address, address + 1);
    for (const std::uint32_t address : abi.probes.at("dispatch"))
        give(CodeRoles::Dispatches, address, address + 1);
    return code;
}

} // namespace

// The layout is given in kernel/records.s.
JoyceImage::JoyceImage(Executable kernel, const joyce::Program& program)
    : executable(std::move(kernel)), abi(executable),
      codeAddress(abi.program + KernelAbi::headerBytes) {
    roles = rolesOf(abi, codeAddress);
    Section section{SectionKind::Data, abi.program, 0, {}};
    const auto linesAddress = static_cast<std::uint32_t>(codeAddress + 4 * program.code.size());
    const auto namesAddress = static_cast<std::uint32_t>(
        linesAddress + KernelAbi::lineEntryBytes * (program.lines.size() + 1));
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

std::uint32_t JoyceImage::symbol(std::string_view name) const {
    const Symbol* found = executable.findSymbol(name);
    if (found == nullptr)
        throw InputError(fmt::format("the kernel has no symbol {}", name));
    return found->value;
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
