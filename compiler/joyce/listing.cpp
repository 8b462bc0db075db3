#include "compiler/joyce/listing.hpp"

#include "compiler/joyce/instruction.hpp"
#include "support/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>

namespace multimax::joyce {
namespace {

// A line may head many runs of code, so a very long one is cut.
constexpr std::size_t longestQuotation = 200;

std::string_view quotation(std::string_view line) {
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    std::size_t length = std::min(line.size(), longestQuotation);
    while (length > 0 && length < line.size() && isUtf8Continuation(line[length]))
        --length;
    return line.substr(0, length);
}

std::string operandsOf(const Instruction& instruction) {
    std::vector<std::int32_t> words;
    for (std::size_t i = 0; i + 1 < instruction.info().length(); ++i)
        words.push_back(instruction.operand(i));
    words.insert(words.end(), instruction.inlineWords().begin(), instruction.inlineWords().end());
    return fmt::format("{}", fmt::join(words, " "));
}

std::string remarkOn(const Instruction& instruction, const Program& program) {
    const Operation operation = instruction.operation();
    if (operation == Operation::Agent)
        return program.agentAt(instruction.address()).name;
    if (operation == Operation::Activate)
        return program.agentAt(static_cast<std::uint32_t>(instruction.target())).name;
    if (operation == Operation::ConstantReal) {
        const auto low = static_cast<std::uint32_t>(instruction.operand(0));
        const std::int64_t high = instruction.operand(1);
        return fmt::format("{}", std::bit_cast<double>(high << 32 | low));
    }
    std::string remark;
    if (const PortUse* port = program.portAt(instruction.address())) {
        if (operation == Operation::Channel)
            return "+" + port->text;
        const bool isOutput = operation == Operation::Output || operation == Operation::PollOutput;
        remark = port->text + (isOutput ? '!' : '?') +
                 program.types[port->type].members[instruction.operand(0)].name;
    }
    if (instruction.hasTarget())
        remark += fmt::format("{}to {}", remark.empty() ? "" : ", else ", instruction.target());
    return remark;
}

} // namespace

ListingRow listingRow(const Program& program, std::uint32_t address) {
    const Instruction instruction(program.code, address);
    return {fmt::format("{} {}", instruction.info().name, operandsOf(instruction)),
            remarkOn(instruction, program)};
}

std::string listing(const Compilation& compilation) {
    const Program& program = compilation.program;
    std::vector<std::vector<std::string_view>> lines(program.files.size());
    for (std::size_t file = 0; file < std::min(lines.size(), compilation.sources.size()); ++file)
        lines[file] = splitLines(compilation.sources[file]);

    std::string text;
    const auto writeLine = [&](const std::string& line) {
        text.append(line, 0, line.find_last_not_of(' ') + 1) += '\n';
    };
    for (std::uint32_t address = 0; address < program.code.size() * wordBytes;) {
        const Instruction instruction(program.code, address);
        if (address != 0 && instruction.operation() == Operation::Agent)
            text += '\n';
        if (const LineEntry& entry = program.lineAt(address); entry.address == address) {
            const std::vector<std::string_view>& source = lines[entry.file];
            writeLine(
                fmt::format("{}:{}: {}", program.files[entry.file], entry.line,
                            entry.line <= source.size() ? quotation(source[entry.line - 1]) : ""));
        }
        const auto [operation, remark] = listingRow(program, address);
        writeLine(fmt::format("{:8}  {:<32}{}", address, operation,
                              remark.empty() ? "" : " ; " + remark));
        address = instruction.nextAddress();
    }
    return text;
}

} // namespace multimax::joyce
