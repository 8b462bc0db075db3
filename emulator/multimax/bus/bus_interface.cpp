#include "emulator/multimax/bus/bus_interface.hpp"

#include "emulator/multimax/memory/snooping.hpp"

namespace multimax::hardware {

[[gnu::noinline]] void BusInterface::postAtAnyDepth(PhysicalAddress address, unsigned bytes,
                                                    Clock& clock) {
    if (processor_.writeBuffer.depth() == 0)
        await<transaction::Write>(Kind::Write, address, bytes, clock);
    else
        post(address, bytes, clock);
}

template <bool IsWrite>
void BusInterface::awaitDevice(Device& device, PhysicalAddress address, unsigned bytes,
                               Clock& clock) {
    if (!device.isOnNanobus()) {
        clock += backplane_.settings.localWaitClocks;
        return;
    }
    const TimeBase& time = backplane_.time;
    stall(clock, processor_.writeBuffer.drained());
    const Clock requested = clock;
    const Nanobus::Outcome outcome =
        backplane_.bus.transact<transaction::DeviceAccess<IsWrite>>(address, time.cycleAt(clock));
    const Device::Service service =
        device.serve(clock + time.clockAt(outcome.done - outcome.alone));
    stall(clock, service.start);
    report(Kind::ControlCard, address, bytes, requested, {service.end, clock - requested});
    processor_.counters.memoryClocks += service.end - clock;
    clock = service.end;
}

std::uint32_t BusInterface::readDevice(PhysicalAddress address, unsigned bytes, Clock& clock) {
    Device& device = backplane_.devices.at(address);
    awaitDevice<false>(device, address, bytes, clock);
    const std::uint32_t value = device.read({address, bytes, processor_.number, clock});
    backplane_.scheduler.expectEventAt(device.nextEvent());
    return value;
}

void BusInterface::writeDevice(PhysicalAddress address, unsigned bytes, std::uint32_t value,
                               Clock& clock) {
    Device& device = backplane_.devices.at(address);
    awaitDevice<true>(device, address, bytes, clock);
    device.write({address, bytes, processor_.number, clock}, value & lowBytes(bytes));
    backplane_.scheduler.expectEventAt(device.nextEvent());
}

// Mostly a few clocks, and now and then enough for another CPU to finish a critical region.
Clock BusInterface::randomDelay() {
    const std::uint64_t bits = processor_.random() >> 8;
    return bits % 16 == 0 ? bits / 16 % 2048 : bits / 16 % 16;
}

[[gnu::noinline]] void BusInterface::report(Kind kind, PhysicalAddress address, unsigned bytes,
                                            Clock requested, Completion completion) {
    if (!backplane_.observers.watchBus())
        return;
    CpuSet invalidated = 0;
    if (kind != Kind::ControlCard) {
        const std::uint32_t line = processor_.cache.lineOf(address);
        invalidated = wouldInvalidate(
            backplane_, kind == Kind::Read ? BusRequest::Read : BusRequest::Write, line,
            backplane_.memory.sharers[line] & ~(CpuSet{1} << processor_.number));
    }
    backplane_.observers.transacted({kind, processor_.number, address, bytes, requested,
                                     completion.done, completion.delay, invalidated});
}

} // namespace multimax::hardware
