#include "lab/guests/joyce/runtime.hpp"

#include "lab/guests/joyce/findings.hpp"

namespace multimax::lab {
namespace {

using JoyceState = std::pair<Inspector, std::vector<Finding>>;

Channel channelOf(const KernelView& kernel, const KernelView::Record& record) {
    const joyce::PortUse* creation = kernel.program.portAt(record.site);
    return {record.address,
            record.serial,
            creation != nullptr ? creation->text : "?",
            record.site,
            kernel.phaseOf(record) == KernelView::Phase::Dead,
            kernel.waiters(record.address)};
}

Task taskOf(const KernelView& kernel, const KernelView::Record& record, Site procedure) {
    const KernelAbi& abi = kernel.image.abi;
    const std::uint32_t address = kernel.agentOf(record);
    Task task{.address = address,
              .serial = record.serial,
              .name = kernel.program.agentAt(procedure).name,
              .creator = kernel.word(address + abi.agentCreator),
              .activatedAt = record.site,
              .site = kernel.word(address + abi.agentIp) - kernel.image.codeAddress};
    if (const KernelView::Phase phase = kernel.phaseOf(record); phase != KernelView::Phase::Active)
        task.state = phase == KernelView::Phase::Passive ? Task::State::Passive : Task::State::Dead;
    if (!kernel.info.lines.lineAt(task.site)) // a new record has yet to be filled in
        task.site = procedure;
    return task;
}

} // namespace

JoyceRuntime::JoyceRuntime(Computer& computer, const std::shared_ptr<umax::ProcessGroup>& processes,
                           const JobRequest& request, const JoyceDebugInfo& info)
    : Runtime(computer, *processes, info),
      image(request.kernel ? *request.kernel : kernel::image(computer.settings.kernel),
            info.compilation.program),
      inspector(computer, *this, image), info_(info), processors_(request.processors),
      reservedBytes_(request.memoryBytes.value_or(0)) {
    code_ = image.roles;
    processes->executable = image.executable;
    processes->cpus = computer.machine.cpuCount();
    const std::uint32_t memory = request.memoryBytes.value_or(computer.system.freeBytes());
    computer.system.start(processes,
                          image.arguments(processors_, computer.settings.kernel, memory));
    inspector.attach();
}

JoyceRuntime::~JoyceRuntime() {
    computer_.machine.stopObserving(&inspector);
}

std::optional<KernelView> JoyceRuntime::kernel() const {
    const auto& all = computer_.system.processes();
    const auto master = all.find(job_.firstProcess);
    if (master == all.end() || master->second.state == umax::Process::State::Ended)
        return std::nullopt;
    return KernelView(info_, image, inspector, master->second.space);
}

void JoyceRuntime::update() {
    if (inspector.stoppedAt && failure_.empty())
        if (const auto view = kernel(); view && view->word(image.abi.failureMessage) != 0)
            failure_ = explainFailure(*view);
}

Runtime::Snapshot JoyceRuntime::save() const {
    return {JoyceState(inspector, failure_),
            inspector.records().size() * sizeof(Inspector::Record)};
}

void JoyceRuntime::restore(const Snapshot& snapshot) {
    std::tie(inspector, failure_) = std::any_cast<const JoyceState&>(snapshot.state);
}

// The master is no processor: it waits while the program runs.
std::optional<unsigned> JoyceRuntime::processorOf(const umax::Process& process) const {
    return process.numberInJob != 0 ? std::optional(process.numberInJob - 1) : std::nullopt;
}

std::vector<Task> JoyceRuntime::tasks() const {
    const std::optional<KernelView> view = kernel();
    if (!view)
        return {};
    std::vector<Task> all;
    for (const KernelView::Record& record : view->records())
        if (record.procedure)
            all.push_back(taskOf(*view, record, *record.procedure));
    const auto enter = [&](std::uint32_t address, Task::State state) -> Task* {
        const auto task = std::ranges::lower_bound(all, address, {}, &Task::address);
        if (task == all.end() || task->address != address || task->state > Task::State::Moving)
            return nullptr;
        task->state = state;
        return &*task;
    };
    for (const Channel& channel : channels()) {
        for (const Waiters& queue : channel.waiters) {
            for (const std::uint32_t address : queue.agents) {
                if (Task* task = enter(address, Task::State::Waiting)) {
                    task->channel = channel.address;
                    // Its instruction counter is past the command.
                    task->site -= std::min(task->site, image.abi.commandBytes);
                }
            }
        }
    }
    const std::vector<ReadyQueue> queues = view->readyQueues();
    for (unsigned n = 0; n < queues.size(); ++n)
        for (const std::uint32_t address : queues[n].agents)
            if (Task* task = enter(address, Task::State::Ready))
                task->cpu = n;
    return all;
}

std::vector<Channel> JoyceRuntime::channels() const {
    std::vector<Channel> all;
    if (const std::optional<KernelView> view = kernel())
        for (const KernelView::Record& record : view->records())
            if (!record.procedure)
                all.push_back(channelOf(*view, record));
    return all;
}

std::vector<ReadyQueue> JoyceRuntime::readyQueues() const {
    const std::optional<KernelView> view = kernel();
    std::vector<ReadyQueue> queues = view ? view->readyQueues() : std::vector<ReadyQueue>();
    for (ReadyQueue& queue : queues)
        for (unsigned cpu = 0; cpu < computer_.machine.cpuCount(); ++cpu)
            if (const umax::Process* process = processOn(cpu);
                process != nullptr && processorOf(*process) &&
                computer_.machine.cpu(cpu).registers.r[KernelAbi::queueRegister] == queue.address)
                queue.cpus.push_back(cpu);
    return queues;
}

std::vector<Lock> JoyceRuntime::locks() const {
    if (!isReadable())
        return {};
    std::map<std::uint32_t, Lock> byAddress;
    for (const auto& [address, cpu] : inspector.lockHolders())
        byAddress[address].holder = cpu;
    for (unsigned cpu = 0; cpu < computer_.machine.cpuCount(); ++cpu)
        if (const std::uint32_t awaited = lockAwaitedBy(cpu))
            byAddress[awaited].waiters.push_back(cpu);
    std::vector<Lock> all;
    for (auto& [address, lock] : byAddress) {
        lock.address = address;
        all.push_back(std::move(lock));
    }
    return all;
}

std::uint32_t JoyceRuntime::lockAwaitedBy(unsigned cpu) const {
    const Inspector::ProcessorState* processor = inspector.processorOn(cpu);
    return processor != nullptr ? processor->awaitedLock : 0;
}

std::optional<TaskIdentity> JoyceRuntime::taskAt(std::uint32_t address) const {
    const Inspector::Record* record = inspector.recordAtOrBelow(address);
    if (record == nullptr || !record->procedure)
        return std::nullopt;
    return TaskIdentity{record->serial, program.procedureAt(*record->procedure)};
}

std::optional<Channel> JoyceRuntime::channelAt(std::uint32_t address) const {
    if (const std::optional<KernelView> view = kernel())
        if (const KernelView::Record* record = view->recordContaining(address);
            record != nullptr && !record->procedure)
            return channelOf(*view, *record);
    return std::nullopt;
}

Communication JoyceRuntime::communicationOf(const KernelEvent& match) const {
    const std::optional<KernelView> view = kernel();
    if (!view)
        return {match.agent, match.other};
    const bool sends = view->outputsAt(match.site);
    Communication result{sends ? match.agent : match.other, sends ? match.other : match.agent};
    if (const joyce::Member* symbol = view->symbolAt(match.site)) {
        result.symbol = symbol->name;
        // It has yet to be copied from the top of the sender's stack.
        const std::uint32_t top = sends ? computer_.machine.cpu(match.cpu).registers.r[ns32000::Sp]
                                        : view->word(result.sender + image.abi.agentSp);
        if (symbol->type != joyce::noType)
            result.message = {"", symbol->type, top};
    }
    return result;
}

// A length changes only under its queue's lock.
std::optional<QueueLength> JoyceRuntime::queueLeftBy(const KernelEvent& unlock) const {
    const KernelAbi& abi = image.abi;
    const std::uint32_t queue = (unlock.object - abi.readyQueues) / abi.queueBytes;
    const umax::Process* process = processOn(unlock.cpu);
    if (queue >= queueCount() || process == nullptr)
        return std::nullopt;
    const std::uint32_t address = abi.readyQueues + queue * abi.queueBytes + abi.queueLength;
    return QueueLength{queue, process->space.peek(address & ~3U).value_or(0)};
}

Place JoyceRuntime::placeOf(std::uint32_t address) const {
    const std::optional<KernelView> view = kernel();
    return view ? view->placeOf(address) : placeByLabel(image.executable, address, true);
}

// Words at one offset in records of one kind are the same place.
std::uint64_t JoyceRuntime::placeKey(std::uint32_t address) const {
    const std::optional<KernelView> view = address >= image.endAddress ? kernel() : std::nullopt;
    const KernelView::Record* record = view ? view->recordContaining(address) : nullptr;
    if (record == nullptr)
        return address;
    // Sites are multiples of 4, which leaves room to tell agents from channels.
    const std::uint64_t kind = record->procedure ? *record->procedure + 1 : record->site + 2;
    return kind << 32 | (address - record->address) / 4;
}

std::string_view JoyceRuntime::regionOf(std::uint32_t address) const {
    return address < image.abi.kernelEnd        ? "kernel code"
           : address < image.abi.readyQueues    ? "kernel data"
           : address < image.codeAddress        ? "ready queues"
           : address < image.endAddress         ? "P-code"
           : address < umax::layout::stackLimit ? "agents and channels"
                                                : "private stacks";
}

std::optional<Finding> JoyceRuntime::failure() const {
    const std::optional<KernelView> view = kernel();
    if (!view || view->word(image.abi.failureIp) == 0)
        return std::nullopt;
    return recordedFailure(*view);
}

std::vector<Finding> JoyceRuntime::deadlock() const {
    const std::optional<KernelView> view = inspector.deadlocked ? kernel() : std::nullopt;
    return view ? stuckAgents(*view) : std::vector<Finding>();
}

} // namespace multimax::lab
