#include "lab/guests/joyce/findings.hpp"

#include "compiler/joyce/instruction.hpp"
#include "lab/guests/joyce/variables.hpp"
#include "support/encoding.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <bit>
#include <utility>

namespace multimax::lab {
namespace {

constexpr std::size_t mostCreatorsShown = 12;

// A recursion's levels take one line.
std::string creators(const KernelView& kernel, std::uint32_t agent) {
    std::vector<std::pair<std::string, std::size_t>> lines;
    for (std::size_t depth = 0; depth < kernel.records().size(); ++depth) {
        const KernelView::Record* record = kernel.recordContaining(agent);
        if (record == nullptr)
            break;
        const std::uint32_t creator = kernel.word(agent + kernel.image.abi.agentCreator);
        const std::string line = fmt::format(
            "{} agent {}, {}", depth == 0 ? "in" : "by", kernel.agentName(agent),
            creator == 0 ? "the initial agent" : "activated at " + kernel.place(record->site));
        if (lines.empty() || lines.back().first != line)
            lines.emplace_back(line, 0);
        ++lines.back().second;
        agent = creator;
    }
    std::string text;
    for (std::size_t n = 0; n < lines.size(); ++n) {
        if (n == mostCreatorsShown && n + 1 < lines.size()) {
            text += "  ...\n";
            n = lines.size() - 1;
        }
        const auto& [line, levels] = lines[n];
        text +=
            fmt::format("  {}{}\n", line, levels > 1 ? fmt::format(" ({} levels)", levels) : "");
    }
    return text;
}

std::string stackContents(const KernelView& kernel) {
    std::uint32_t used = 0;
    std::uint32_t dead = 0;
    for (const KernelView::Record& record : kernel.records()) {
        used += kernel.bytesOf(record);
        dead += kernel.phaseOf(record) == KernelView::Phase::Dead ? kernel.bytesOf(record) : 0;
    }
    return fmt::format(
        "  the stack holds {} records in {} bytes; {} bytes ({:.0f}%) are dead records under live "
        "ones,\n  which stay until everything above them has ended\n"
        "  for more room, use --set memory.mbytes=N (up to 1024) and leave kernel.stack_kbytes at "
        "0\n",
        kernel.records().size(), used, dead, used == 0 ? 0 : 100.0 * dead / used);
}

// The names and values behind a failure. The operation has left its operands where they were.
class FailedOperation {
public:
    FailedOperation(const KernelView& kernel, std::uint32_t site)
        : kernel_(kernel), program_(kernel.program), failed_(program_.code, site),
          agent_(kernel.word(kernel.image.abi.failureAgent)) {}

    // Empty if the master's message says all that there is to say.
    std::string details() const {
        switch (failed_.operation()) {
        case joyce::Operation::Index: return index();
        case joyce::Operation::Range: return constructor();
        case joyce::Operation::Divide: return byZero("div");
        case joyce::Operation::Modulo: return byZero("mod");
        case joyce::Operation::AddReal: return realOperation('+');
        case joyce::Operation::SubtractReal: return realOperation('-');
        case joyce::Operation::MultiplyReal: return realOperation('*');
        case joyce::Operation::DivideReal: return realOperation('/');
        case joyce::Operation::ToInteger:
            return fmt::format("  the operation is integer({})\n", real(0));
        case joyce::Operation::Output:
        case joyce::Operation::PollOutput: return command('!');
        case joyce::Operation::Input:
        case joyce::Operation::PollInput: return command('?') + badInput();
        default: return "";
        }
    }

private:
    // The word that was n from the top of the expression stack, whose depth the code decides.
    std::int32_t stacked(unsigned n) const {
        const KernelView::Record* record = kernel_.recordContaining(agent_);
        if (record == nullptr)
            return 0;
        std::int64_t depth = 0;
        for (joyce::Instruction step(program_.code, program_.agentAt(failed_.address()).address);
             step.address() < failed_.address(); step = {program_.code, step.nextAddress()})
            depth += step.effect().pushed - step.effect().popped;
        const std::uint32_t base =
            record->address + kernel_.bytesOf(*record) + kernel_.image.abi.recordLength;
        return static_cast<std::int32_t>(
            kernel_.word(static_cast<std::uint32_t>(base - 4 * (depth - n))));
    }

    std::string real(unsigned n) const {
        const std::string text =
            fmt::format("{}", std::bit_cast<double>(std::array{stacked(n), stacked(n + 1)}));
        return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
    }

    // A character that cannot be shown is given by its code, as in 10C.
    std::string ordinalText(const joyce::TypeInfo& type, std::int32_t value) const {
        if (type.kind == joyce::TypeKind::Char && (value < ' ' || value > '~'))
            return fmt::format("{}C", value);
        return ordinalValueText(program_, static_cast<std::uint32_t>(&type - program_.types.data()),
                                value);
    }

    std::string byZero(const char* name) const {
        return stacked(0) == 0 ? fmt::format("  the operation is {} {} 0\n", stacked(1), name) : "";
    }

    std::string realOperation(char sign) const {
        return fmt::format("  the operation is {} {} {}\n", real(2), sign, real(0));
    }

    // Follows the array's address down from the variable that holds it.
    std::string index() const {
        std::uint32_t offset = stacked(1) - agent_;
        const joyce::Member* part =
            kernel_.memberAt(program_.agentAt(failed_.address()).variables, offset);
        for (std::string name; part != nullptr; name += '.') {
            name += part->name;
            offset -= part->offset;
            const joyce::TypeInfo* type = &program_.types[part->type];
            for (; type->kind == joyce::TypeKind::Array;
                 type = &program_.types[type->elementType]) {
                const joyce::TypeInfo& indices = program_.types[type->indexType];
                const std::uint32_t bytes = 4 * program_.types[type->elementType].words;
                if (offset == 0 && type->upper == failed_.operand(0) &&
                    type->lower == failed_.operand(1) && std::cmp_equal(bytes, failed_.operand(2)))
                    return fmt::format("  there is no {0}[{1}]: the indices of {0} are {2}..{3}\n",
                                       name, ordinalText(indices, stacked(0)),
                                       ordinalText(indices, type->lower),
                                       ordinalText(indices, type->upper));
                const auto chosen = static_cast<std::int32_t>(type->lower + offset / bytes);
                name += fmt::format("[{}]", ordinalText(indices, chosen));
                offset %= bytes;
            }
            part = type->kind == joyce::TypeKind::Record ? kernel_.memberAt(type->members, offset)
                                                         : nullptr;
        }
        return "";
    }

    // P-code gives only the bounds, so the type is named where no other has them.
    std::string constructor() const {
        const std::int32_t last = failed_.operand(0);
        std::vector<const joyce::TypeInfo*> candidates;
        for (const joyce::TypeInfo& type : program_.types)
            if ((type.kind == joyce::TypeKind::Boolean && last == 1) ||
                (type.kind == joyce::TypeKind::Char && last == UINT8_MAX) ||
                (type.kind == joyce::TypeKind::Enumerated && last == std::ssize(type.members) - 1))
                candidates.push_back(&type);
        if (candidates.size() != 1)
            return "";
        const joyce::TypeInfo& type = *candidates[0];
        return fmt::format("  there is no {0}({1}): the values of {0} are {2}..{3}\n", type.name,
                           stacked(0), ordinalText(type, 0), ordinalText(type, last));
    }

    std::string command(char mark) const {
        const joyce::PortUse& port = *program_.portAt(failed_.address());
        const std::string& symbol = program_.types[port.type].members[failed_.operand(0)].name;
        return fmt::format("  the command is {}{}{}{}\n", port.text, mark, symbol,
                           causeIs("communication through a nil port")
                               ? fmt::format(", and {0} is nil; +{0} creates a channel", port.text)
                               : "");
    }

    std::string badInput() const {
        if (!causeIs("bad input"))
            return "";
        const std::uint32_t length = kernel_.word(kernel_.image.abi.failureValues);
        const std::uint32_t most = kernel_.image.abi.longestBadWord;
        const std::string word =
            kernel_.bytesAt(kernel_.image.abi.inputBuffer, std::min(length, most));
        const char* hint = word.find_first_of(",;") != std::string::npos
                               ? "; only white space separates numbers, and the decimal sign is '.'"
                           : word.find('\0') != std::string::npos
                               ? "; UTF-16 text needs a byte-order mark"
                           : word.size() > 1 && word.starts_with('.')
                               ? "; readint stops at a decimal point, and readreal does not"
                               : "";
        return fmt::format("  the input has \"{}{}\"{}\n", printable(asUtf8(word), "", true),
                           length >= most ? "..." : "", hint);
    }

    bool causeIs(std::string_view start) const {
        return kernel_.bytesAt(kernel_.word(kernel_.image.abi.failureMessage), start.size()) ==
               start;
    }

    const KernelView& kernel_;
    const joyce::Program& program_;
    joyce::Instruction failed_;
    std::uint32_t agent_;
};

// Hand-written P-code can spoil the kernel's registers, so a site read from them may be none.
bool startsOperation(const joyce::Program& program, std::uint32_t site) {
    if (site / 4 >= program.code.size())
        return false;
    std::uint32_t address = program.agentAt(site).address;
    while (address < site)
        address = joyce::Instruction(program.code, address).nextAddress();
    return address == site;
}

} // namespace

// In the kernel's message, each % stands for the next of its values.
Finding recordedFailure(const KernelView& kernel) {
    constexpr std::size_t longestMessage = 200;
    const KernelAbi& abi = kernel.image.abi;
    Finding failure{Finding::Kind::Failure};
    failure.cause = kernel.bytesAt(kernel.word(abi.failureMessage), longestMessage).c_str();
    std::uint32_t value = abi.failureValues;
    for (const char byte : failure.cause)
        failure.text += byte != '%' ? std::string(1, byte)
                                    : std::to_string(static_cast<std::int32_t>(
                                          kernel.word(std::exchange(value, value + 4))));
    if (const Site site = kernel.word(abi.failureIp) - kernel.image.codeAddress;
        kernel.info.lines.lineAt(site))
        failure.site = site;
    return failure;
}

std::vector<Finding> explainFailure(const KernelView& kernel) {
    const Site site = kernel.word(kernel.image.abi.failureIp) - kernel.image.codeAddress;
    // Only a failure to push a record leaves the agent at one of these operations.
    const bool stackFull = kernel.is(site, joyce::Operation::Activate) ||
                           kernel.is(site, joyce::Operation::Channel) ||
                           kernel.is(site, joyce::Operation::Agent);
    std::vector<Finding> findings{recordedFailure(kernel)};
    for (std::string text :
         {startsOperation(kernel.program, site) ? FailedOperation(kernel, site).details() : "",
          creators(kernel, kernel.word(kernel.image.abi.failureAgent)),
          stackFull ? stackContents(kernel) : ""}) {
        if (text.empty())
            continue;
        text.pop_back();
        findings.push_back({Finding::Kind::Detail, std::move(text)});
    }
    return findings;
}

} // namespace multimax::lab
