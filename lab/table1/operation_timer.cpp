#include "lab/table1/operation_timer.hpp"

namespace multimax::lab::table1 {

OperationTimer::OperationTimer(Run& run)
    : run_(run), totals_(run.job.program().joyce()->program.code.size()),
      underWay_(run.machine().cpuCount()) {
    const std::vector<std::uint32_t>& dispatches = run.job.image()->abi.probes.at("dispatch");
    std::vector<std::uint8_t> marks(dispatches.back() + 1);
    for (const std::uint32_t address : dispatches)
        marks[address] = 1;
    run.machine().observe(this, 0, std::move(marks));
}

void OperationTimer::executed(const Executed& instruction) {
    const ns32000::Cpu& cpu = instruction.processor.cpu;
    UnderWay& last = underWay_[instruction.processor.number];
    if (last.total != nullptr) {
        ++last.total->count;
        last.total->clocks += cpu.clock - last.since;
    }
    const std::optional<Site> site =
        run_.job.runtime().code().siteAfter(instruction.address, cpu.registers);
    const std::uint32_t word = site.value_or(UINT32_MAX) / joyce::wordBytes;
    last = {word < totals_.size() ? &totals_[word] : nullptr, cpu.clock};
}

std::vector<OperationTime> OperationTimer::times() const {
    const std::vector<std::int32_t>& code = run_.job.program().joyce()->program.code;
    std::vector<OperationTime> result;
    for (std::uint32_t word = 0; word < totals_.size(); ++word)
        if (totals_[word].count != 0)
            result.push_back({word * joyce::wordBytes,
                              static_cast<joyce::Operation>(code[word] / joyce::wordBytes),
                              totals_[word].count,
                              run_.machine().time.microseconds(totals_[word].clocks)});
    return result;
}

} // namespace multimax::lab::table1
