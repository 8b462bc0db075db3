#include "lab/guests/joyce/kernel_abi.hpp"

#include "support/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

namespace multimax::lab {
namespace {

constexpr std::string_view probePrefix = "probe_";

constexpr std::array probeKinds = {
    "agent",  "channel", "end",    "resume",      "leave",  "match",  "system",  "guard_failed",
    "start",  "stop",    "select", "poll_failed", "lock",   "locked", "spin",    "spun",
    "unlock", "idle",    "busy",   "before_idle", "pushed", "set_up", "dispatch"};

// Collects every complaint, so that the kernel's author can mend them all at once.
class AbiReader {
public:
    explicit AbiReader(const Executable& kernel) : kernel_(kernel) {}

    std::uint32_t symbol(std::string_view name) {
        const Symbol* found = kernel_.findSymbol(name);
        if (found == nullptr)
            complaints_.push_back(fmt::format("it has no symbol {}", name));
        return found != nullptr ? found->value : 0;
    }

    // For a layout that the host writes or reads as it stands.
    void require(std::string_view name, std::uint32_t value) {
        if (symbol(name) != value && kernel_.findSymbol(name) != nullptr)
            complaints_.push_back(fmt::format("{} must be {}", name, value));
    }

    KernelAbi::FieldNames fields(std::string_view prefix) const {
        KernelAbi::FieldNames names;
        for (const Symbol& constant : kernel_.symbols)
            if (!constant.isAddress && constant.name.starts_with(prefix))
                names.emplace(constant.value, constant.name.substr(prefix.size()));
        return names;
    }

    void checkProbes(KernelAbi& abi) {
        const Section* code = kernel_.sectionAt(abi.kernelStart);
        if (!complaints_.empty())
            code = nullptr;
        else if (code == nullptr || abi.kernelEnd - abi.kernelStart > code->size)
            complaints_.emplace_back("kernel_start and kernel_end must enclose its code");
        for (const char* kind : probeKinds) {
            const KernelAbi::Addresses& addresses = abi.probes[kind];
            if (addresses.empty())
                complaints_.push_back(fmt::format("it has no probe {}", kind));
            else if (code != nullptr &&
                     (addresses.front() < abi.kernelStart || addresses.back() > abi.kernelEnd))
                complaints_.push_back(fmt::format("a probe {} lies outside its code", kind));
        }
    }

    void addStretches(std::vector<KernelAbi::Stretch>& stretches, const KernelAbi& abi,
                      const char* from, const char* to) {
        const KernelAbi::Addresses &starts = abi.probes.at(from), &ends = abi.probes.at(to);
        if (starts.empty() || ends.empty())
            return;
        if (!std::ranges::equal(starts, ends, std::less_equal{}))
            return complaints_.push_back(
                fmt::format("each probe {} must be followed by a probe {}", from, to));
        for (std::size_t n = 0; n < starts.size(); ++n)
            stretches.push_back({starts[n], ends[n]});
    }

    void finish() const {
        if (!complaints_.empty())
            throw InputError(
                fmt::format("the kernel does not suit the host: {}", fmt::join(complaints_, "; ")));
    }

private:
    const Executable& kernel_;
    std::vector<std::string> complaints_;
};

} // namespace

KernelAbi::KernelAbi(Executable& kernel) {
    // A probe's symbol is probe_KIND_NUMBER.
    std::erase_if(kernel.symbols, [&](const Symbol& symbol) {
        if (!symbol.name.starts_with(probePrefix))
            return false;
        const std::size_t length = symbol.name.rfind('_') - probePrefix.size();
        probes[symbol.name.substr(probePrefix.size(), length)].push_back(symbol.value);
        return true;
    });
    for (auto& [kind, addresses] : probes)
        std::ranges::sort(addresses);

    AbiReader reader(kernel);
    kernelStart = reader.symbol("kernel_start");
    kernelEnd = reader.symbol("kernel_end");
    reader.checkProbes(*this);
    reader.addStretches(lockLoops, *this, "lock", "locked");
    reader.addStretches(lockLoops, *this, "spin", "spun");
    reader.addStretches(idleLoops, *this, "idle", "busy");
    reader.addStretches(recordSetUps, *this, "pushed", "set_up");

    select = reader.symbol("select");
    selectSuccessor = reader.symbol("select_successor");
    program = reader.symbol("program");
    processors = reader.symbol("processors");
    readyQueues = reader.symbol("ready_queues");
    stackBottom = reader.symbol("stack_bottom");
    stackTop = reader.symbol("stack_top");
    stackLimit = reader.symbol("stack_limit");
    failureMessage = reader.symbol("failure_message");
    failureValues = reader.symbol("failure_values");
    failureIp = reader.symbol("failure_ip");
    failureAgent = reader.symbol("failure_agent");
    inputBuffer = reader.symbol("input_buffer");

    recordLength = reader.symbol("record_length");
    agentStateBytes = reader.symbol("agent_state_bytes");
    agentCreator = reader.symbol("agent_creator");
    agentNext = reader.symbol("agent_next");
    agentIp = reader.symbol("agent_ip");
    agentSp = reader.symbol("agent_sp");
    channelQueues = reader.symbol("channel_queues");
    symbolBytes = reader.symbol("symbol_bytes");
    inputQueue = reader.symbol("input_queue");
    outputQueue = reader.symbol("output_queue");
    queueBytes = reader.symbol("queue_bytes");
    queueHead = reader.symbol("queue_head");
    queueLength = reader.symbol("queue_length");
    commandBytes = reader.symbol("bytes_input");
    longestBadWord = reader.symbol("longest_bad_word");
    singleQueue = reader.symbol("single_queue");

    reader.require("record_phase", 0);
    reader.require("active", 0);
    reader.require("passive", 1);
    reader.require("dead", 2);
    reader.require("program_initial_agent", 0);
    reader.require("program_lines", 4);
    reader.require("program_end", 8);
    reader.require("line_address", 0);
    reader.require("line_file", 4);
    reader.require("line_number", 8);
    reader.require("line_bytes", lineEntryBytes);
    reader.finish();
    if (queueBytes == 0 || symbolBytes == 0)
        throw InputError("the kernel's queue_bytes and symbol_bytes must not be 0");

    agentFields = reader.fields("agent_");
    channelFields = reader.fields("channel_");
    queueFields = reader.fields("queue_");
}

} // namespace multimax::lab
