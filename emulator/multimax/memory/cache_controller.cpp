#include "emulator/multimax/memory/cache_controller.hpp"

#include "emulator/multimax/bus/bus_interface.hpp"
#include "emulator/multimax/memory/snooping.hpp"
#include "emulator/multimax/memory/write_through.hpp"

#include <type_traits>

namespace multimax::hardware {
namespace {

using ns32000::Cycle;

// `Protocol` is Coherence, or a final class derived from it, whose rules are then compiled in.
template <class Protocol>
class CacheController final : public BusInterface {
public:
    CacheController(Backplane& backplane, Processor& processor, const Protocol& protocol)
        : BusInterface(backplane, processor), protocol_(protocol),
          self_(CpuSet{1} << processor.number) {}

    std::uint32_t read(PhysicalAddress address, unsigned bytes, Cycle cycle,
                       Clock& clock) override {
        if (!backplane_.memory.contains(address)) [[unlikely]]
            return readDevice(address, bytes, clock);
        const auto older = processor_.cpu.updating()
                               ? backplane_.lostUpdates.olderValue(address, bytes, clock)
                               : std::nullopt;
        readMemory(address, bytes, cycle, clock);
        return older.value_or(backplane_.memory.get(address, bytes));
    }

    void write(PhysicalAddress address, unsigned bytes, std::uint32_t value, Cycle cycle,
               Clock& clock) override {
        if (!backplane_.memory.contains(address)) [[unlikely]]
            return writeDevice(address, bytes, value, clock);
        const BusRequest request = writeMemory(address, bytes, cycle, clock);
        if (processor_.cpu.updating())
            backplane_.lostUpdates.note(address, bytes, backplane_.memory.get(address, bytes),
                                        clock);
        store(request, address, bytes, value);
    }

    std::uint32_t readWholeWord(PhysicalAddress address, Clock& clock) override {
        readMemory(address, 4, Cycle::Cached, clock);
        return backplane_.memory.get(address, 4);
    }

    void writeWholeWord(PhysicalAddress address, std::uint32_t value, Clock& clock) override {
        store(writeMemory(address, 4, Cycle::Cached, clock), address, 4, value);
    }

    std::span<const std::uint8_t> code(PhysicalAddress address) override {
        return backplane_.contentsAt(address, processor_.number);
    }

private:
    bool usesCache(Cycle cycle) const {
        return cycle == Cycle::Cached && processor_.cache.present();
    }
    CpuSet otherHolders(std::uint32_t line) const {
        return backplane_.memory.sharers[line] & ~self_;
    }

    [[gnu::always_inline]] void readMemory(PhysicalAddress address, unsigned bytes, Cycle cycle,
                                           Clock& clock) {
        processor_.counters.misses += cycle == Cycle::Cached ? 1 : 0;
        if (usesCache(cycle)) [[likely]]
            fetchLine(address, bytes, clock);
        else
            readPastCache(address, bytes, cycle, clock);
    }

    [[gnu::noinline]] void readPastCache(PhysicalAddress address, unsigned bytes, Cycle cycle,
                                         Clock& clock) {
        if (cycle == Cycle::Interlocked)
            await<transaction::Interlock>(Kind::Interlocked, address, bytes, clock);
        else
            await<transaction::Read<false>>(Kind::Read, address, bytes, clock);
        snoopRead(processor_.cache.lineOf(address));
    }

    [[gnu::always_inline]] void fetchLine(PhysicalAddress address, unsigned bytes, Clock& clock) {
        const std::uint32_t line = processor_.cache.lineOf(address);
        makeRoom(line, clock);
        await<transaction::Read<true>>(Kind::Read, address, bytes, clock);
        snoopRead(line);
        fill(line, protocol_.readMiss(otherHolders(line) != 0));
    }

    // Returns the request that the other caches see.
    [[gnu::always_inline]] BusRequest writeMemory(PhysicalAddress address, unsigned bytes,
                                                  Cycle cycle, Clock& clock) {
        if (cycle == Cycle::Interlocked)
            return BusRequest::Write; // which was part of the read's transaction
        if (protocol_.allocatesOnWrite() && usesCache(cycle)) [[unlikely]]
            allocate(address, bytes, clock);
        const BusRequest request = usesCache(cycle)
                                       ? writeInCache(processor_.cache.lineOf(address), clock)
                                       : BusRequest::Write;
        perform(request, address, bytes, clock);
        return request;
    }

    [[gnu::noinline]] void allocate(PhysicalAddress address, unsigned bytes, Clock& clock) {
        if (!processor_.cache.holds(processor_.cache.lineOf(address)))
            readMemory(address, bytes, Cycle::Cached, clock);
    }

    [[gnu::always_inline]] BusRequest writeInCache(std::uint32_t line, Clock& clock) {
        const LineState state = processor_.cache.stateOf(line);
        const auto [request, next] = protocol_.write(state, otherHolders(line) != 0);
        if (next == state)
            return request;
        if (state == LineState::Invalid)
            makeRoom(line, clock);
        fill(line, next);
        return request;
    }

    [[gnu::always_inline]] void perform(BusRequest request, PhysicalAddress address, unsigned bytes,
                                        Clock& clock) {
        if (request == BusRequest::Read)
            await<transaction::Read<true>>(Kind::Read, address, bytes, clock);
        else if (request == BusRequest::Write)
            postWrite(address, bytes, clock);
    }

    // The line that is in the way goes out first, if the protocol wants that.
    [[gnu::always_inline]] void makeRoom(std::uint32_t line, Clock& clock) {
        const Cache& cache = processor_.cache;
        if (const Cache::Slot victim = cache.slot(cache.slotOf(line)); victim.line != Cache::noLine)
            perform(protocol_.evict(victim.state), cache.addressOf(victim.line),
                    backplane_.settings.lineBytes, clock);
    }

    [[gnu::always_inline]] void fill(std::uint32_t line, LineState state) {
        Cache& cache = processor_.cache;
        const std::uint32_t replaced = cache.slot(cache.slotOf(line)).line;
        cache.set(line, state);
        if (state != LineState::Invalid)
            backplane_.memory.addHolders(line, self_);
        if (replaced != Cache::noLine && (replaced != line || state == LineState::Invalid))
            [[unlikely]]
            release(replaced);
    }

    [[gnu::noinline]] void release(std::uint32_t line) {
        backplane_.memory.removeHolders(line, self_);
    }

    [[gnu::always_inline]] void snoopRead(std::uint32_t line) {
        CpuSet losers = 0;
        forEachCpu(otherHolders(line), [&](unsigned number) {
            losers |= snoop(*backplane_.processors[number], protocol_, BusRequest::Read, line);
        });
        if (losers != 0)
            backplane_.dropLine(line, losers);
    }

    [[gnu::always_inline]] void store(BusRequest request, PhysicalAddress address, unsigned bytes,
                                      std::uint32_t value) {
        if (otherHolders(processor_.cache.lineOf(address)) != 0)
            storeShared(request, address, bytes, value);
        else
            backplane_.memory.put(address, bytes, value);
    }

    // Every holder is disturbed, since the value changes. Which of them lose the line is the
    // protocol's affair.
    [[gnu::noinline]] void storeShared(BusRequest request, PhysicalAddress address, unsigned bytes,
                                       std::uint32_t value) {
        const std::uint32_t line = processor_.cache.lineOf(address);
        CpuSet losers = 0;
        backplane_.disturbReaders(
            line, otherHolders(line),
            [&](Processor& holder) { losers |= snoop(holder, protocol_, request, line); },
            [&] {
                backplane_.memory.removeHolders(line, losers);
                backplane_.memory.put(address, bytes, value);
            });
    }

    std::conditional_t<std::is_final_v<Protocol>, const Protocol, const Protocol&> protocol_;
    CpuSet self_;
};

} // namespace

std::unique_ptr<ns32000::Bus> makeCacheController(Backplane& backplane, Processor& processor) {
    const Coherence& protocol = *backplane.coherence;
    if (const auto* standard = dynamic_cast<const WriteThrough*>(&protocol))
        return std::make_unique<CacheController<WriteThrough>>(backplane, processor, *standard);
    return std::make_unique<CacheController<Coherence>>(backplane, processor, protocol);
}

} // namespace multimax::hardware
