#pragma once

#include "emulator/ns32000/cpu.hpp"

namespace multimax::ns32000 {

// Stands in for the CPU while one instruction runs ahead of its turn; see run_ahead.hpp. As soon
// as the instruction needs the bus or traps, it is given up: the rest of it changes nothing, and it
// waits for its turn. It must not write a register or a flag before its last load.
//
// It lives only in the host's registers, so the compiler turns giving up into a plain jump.
class Speculation {
public:
    // The handler that runs `Meaning` ahead.
    template <void (*Meaning)(Speculation&, const Prepared&)>
    [[gnu::flatten]] static void run(Cpu& cpu, const Prepared* instruction, Tally done,
                                     std::size_t jumped) {
        if ((instruction->readyOn & cpu.readyIf_) == 0) [[unlikely]]
            return stopAt(cpu, instruction, done, jumped);
        VirtualAddress target = 0;
        Exit exit = Exit::GivenUp;
        { // Ends the stand-in's life, which would otherwise keep the calls below from being jumps.
            Speculation self(cpu, *instruction, jumped);
            Meaning(self, *instruction);
            exit = self.finish(done);
            target = self.target_;
        }
        switch (exit) {
        case Exit::GivenUp: return stopAt(cpu, instruction, done, jumped);
        case Exit::Next:
            return instruction->following->handler.ahead(cpu, instruction->following, done, 0);
        default: return jumpTo(cpu, target, done, exit == Exit::Jump);
        }
    }

    static void stopAt(Cpu& cpu, const Prepared* instruction, Tally done, std::size_t jumped) {
        cpu.registers.r[Pc] = cpu.codePage_ + instruction->offset;
        cpu.upcoming_ = instruction;
        cpu.queueEmpty_ = static_cast<bool>(jumped);
        cpu.ranAhead_ = done;
    }

    // What follows has the same meaning as in Cpu.

    const Registers& registers;

    VirtualAddress pc() const { return cpu_.codePage_ + instruction_.offset; }
    void spend(std::uint32_t clocks) { cost_ += clocks; }
    void raise(Trap /*trap*/) { givenUp_ = true; }

    void setRegister(unsigned number, std::uint32_t value) {
        if (givenUp_)
            return;
        cpu_.setRegister(number, value);
        cpu_.lapStart_.branch = nullptr;
    }
    void setFlags(std::uint16_t which, unsigned values) {
        if (!givenUp_)
            cpu_.setFlags(which, values);
    }
    void jump(VirtualAddress target) {
        jumps_ = true;
        target_ = target;
        spend(cpu_.timing_.refill);
    }
    void branch(std::int32_t distance) {
        jump(pc() + distance);
        branchesBack_ = distance <= 0;
    }

    template <class T>
    T load(VirtualAddress address) {
        const Cpu::QuickPage& quick = cpu_.readable_[Cpu::quickIndex(address)];
        const PhysicalAddress physical = address + quick.toPhysical;
        const std::uint32_t line = cpu_.hitTable_.lineOf(physical);
        if (sizeof(T) > 4 || givenUp_ || quick.page != Cpu::alignedPage<T>(address) ||
            (cpu_.hitTable_.holders[line] & cpu_.readyIf_) == 0) [[unlikely]] {
            givenUp_ = true;
            return 0;
        }
        T value;
        std::memcpy(&value, cpu_.hitTable_.memory + physical, sizeof value);
        cpu_.linesRead_ |= std::uint64_t{1} << line % 64;
        cost_ += cpu_.hitCost_;
        return value;
    }
    template <class T>
    T pop() {
        const T value = load<T>(registers.r[Sp]);
        setRegister(Sp, registers.r[Sp] + std::uint32_t{sizeof(T)});
        popped_ += givenUp_ ? 0 : std::uint32_t{sizeof(T)};
        return value;
    }

    // These are compiled, but handlerFor keeps an instruction that comes to them from running
    // ahead.
    template <class T>
    void store(VirtualAddress /*address*/, T /*value*/) {
        givenUp_ = true;
    }
    template <class T>
    void push(T /*value*/) {
        givenUp_ = true;
    }
    template <class T, class Change>
    T update(VirtualAddress /*address*/, Change /*change*/) {
        givenUp_ = true;
        return 0;
    }

private:
    enum class Exit : std::uint8_t { GivenUp, Next, Jump, StopAtTarget };

    // Bounds what a roll-back has to do again, and the host's stack if it has no tail calls.
    static constexpr unsigned longestRun = 32;

    Speculation(Cpu& cpu, const Prepared& instruction, std::size_t jumped)
        : registers(cpu.registers), cpu_(cpu), instruction_(instruction),
          cost_(instruction.costs[jumped]) {}

    Exit finish(Tally& done) {
        if (givenUp_) [[unlikely]] {
            cpu_.registers.r[Sp] -= popped_;
            return Exit::GivenUp;
        }
        done += cost_;
        if (!jumps_)
            return Exit::Next;
        const bool stops = (branchesBack_ && closesLap(done)) || done.instructions() >= longestRun;
        return stops ? Exit::StopAtTarget : Exit::Jump;
    }

    // Back at the same branch with the same registers, it will go round until it loses a line.
    bool closesLap(Tally done) {
        Cpu::LapStart& start = cpu_.lapStart_;
        if (start.branch != &instruction_ || start.psr != registers.psr) [[likely]] {
            start = {&instruction_, done, registers.psr};
            return false;
        }
        cpu_.lap_ = done - start.done;
        return true;
    }

    [[gnu::always_inline]] static void jumpTo(Cpu& cpu, VirtualAddress target, Tally done,
                                              bool goesOn) {
        const Prepared* next = cpu.decodedAt(target);
        if (goesOn && next != nullptr) [[likely]]
            return next->handler.ahead(cpu, next, done, 1);
        cpu.registers.r[Pc] = target;
        cpu.upcoming_ = next != nullptr ? next : &cpu.unknown_;
        cpu.queueEmpty_ = true;
        cpu.ranAhead_ = done;
    }

    Cpu& cpu_;
    const Prepared& instruction_;
    Tally cost_;
    std::uint32_t popped_ = 0;
    VirtualAddress target_ = 0;
    bool jumps_ = false;
    bool branchesBack_ = false;
    bool givenUp_ = false;
};

} // namespace multimax::ns32000
