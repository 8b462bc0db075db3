#pragma once

#include "emulator/ns32000/fast/fast_cpu.hpp"

namespace multimax::ns32000 {

// Stands in for the Core while one instruction runs ahead; see fast_cpu.hpp. As soon as the
// instruction needs the bus or traps, it is given up: the rest of it changes nothing, and it is
// executed in order later. So it must not write a register or a flag before its last load.
//
// It lives only in the host's registers, so the compiler turns giving up into a plain jump.
class Speculation {
public:
    // The handler that runs `Semantics` ahead.
    template <void (*Semantics)(Speculation&, const Decoded&)>
    [[gnu::flatten]] static void run(FastCpu& cpu, const Decoded* instruction, Cost done,
                                     std::size_t jumped) {
        if ((instruction->chainedFor & cpu.chainMask_) == 0) [[unlikely]]
            return stopAt(cpu, instruction, done, jumped);
        const Effect effect = effectOf<Semantics>(cpu, *instruction);
        if (effect.givenUp) [[unlikely]] {
            cpu.registers.r[Sp] -= effect.popped;
            return stopAt(cpu, instruction, done, jumped);
        }
        done += effect.cost;
        done += instruction->costs[jumped];
        switch (effect.flow) {
        case Flow::Straight: return goOn(cpu, instruction->following, done, 0);
        case Flow::Branch: return branchFrom(cpu, *instruction, effect.distance, done);
        case Flow::Jump: return jumpTo(cpu, effect.target, done);
        }
    }

    static void stopAt(FastCpu& cpu, const Decoded* instruction, Cost done, std::size_t jumped) {
        cpu.registers.r[Pc] = cpu.codePage_ + instruction->offset;
        cpu.next_ = instruction;
        cpu.queueEmpty_ = static_cast<bool>(jumped);
        cpu.ranAhead_ = done;
    }

    // What follows has the same meaning as in Core.

    const Registers& registers;

    VirtualAddress pc() const { return cpu_.codePage_ + instruction_.offset; }
    void spend(std::uint32_t clocks) { effect_.cost += clocks; }
    void raise(Trap /*trap*/) { effect_.givenUp = true; }

    void setRegister(unsigned number, std::uint32_t value) {
        if (effect_.givenUp)
            return;
        cpu_.setRegister(number, value);
        cpu_.lastBranch_.branch = nullptr;
    }
    void setFlags(std::uint16_t which, unsigned values) {
        if (!effect_.givenUp)
            cpu_.setFlags(which, values);
    }
    void jump(VirtualAddress target) {
        effect_.flow = Flow::Jump;
        effect_.target = target;
        spend(cpu_.timing_.refill);
    }
    void branch(std::int32_t distance) {
        effect_.flow = Flow::Branch;
        effect_.distance = distance;
        spend(cpu_.timing_.refill);
    }

    template <class T>
    T load(VirtualAddress address) {
        const FastCpu::SoftTlbEntry& recent = cpu_.readable_[FastCpu::softTlbIndex(address)];
        if (sizeof(T) > 4 || effect_.givenUp || recent.page != FastCpu::alignedPage<T>(address))
            [[unlikely]]
            return giveUp<T>();
        const PhysicalAddress physical = address + recent.toPhysical;
        const std::uint32_t line = cpu_.hitTable_.lineOf(physical);
        if ((cpu_.hitTable_.holders[line] & cpu_.self_) == 0) [[unlikely]]
            return giveUp<T>();
        cpu_.linesRead_ |= std::uint64_t{1} << line % 64;
        effect_.cost += cpu_.hitCost_;
        T value;
        std::memcpy(&value, cpu_.hitTable_.memory + physical, sizeof value);
        return value;
    }
    template <class T>
    T pop() {
        const T value = load<T>(registers.r[Sp]);
        setRegister(Sp, registers.r[Sp] + std::uint32_t{sizeof(T)});
        effect_.popped += effect_.givenUp ? 0 : std::uint32_t{sizeof(T)};
        return value;
    }
    template <class T>
    void store(VirtualAddress /*address*/, T /*value*/) {
        giveUp<T>();
    }
    template <class T>
    void push(T /*value*/) {
        giveUp<T>();
    }
    template <class T, class Change>
    T update(VirtualAddress /*address*/, Change /*change*/) {
        return giveUp<T>();
    }

private:
    enum class Flow : std::uint8_t { Straight, Branch, Jump };

    struct Effect {
        Cost cost; // beyond what was known when it was decoded
        std::uint32_t popped = 0;
        Flow flow = Flow::Straight;
        std::int32_t distance = 0;
        VirtualAddress target = 0;
        bool givenUp = false;
    };

    // Bounds what a roll-back has to do again, and the host's stack if it has no tail calls.
    static constexpr unsigned longestRun = 32;

    Speculation(FastCpu& cpu, const Decoded& instruction)
        : registers(cpu.registers), cpu_(cpu), instruction_(instruction) {}

    template <void (*Semantics)(Speculation&, const Decoded&)>
    static Effect effectOf(FastCpu& cpu, const Decoded& instruction) {
        Speculation self(cpu, instruction);
        Semantics(self, instruction);
        return self.effect_;
    }

    template <class T>
    T giveUp() {
        effect_.givenUp = true;
        return 0;
    }

    static void goOn(FastCpu& cpu, const Decoded* next, Cost done, std::size_t jumped) {
        next->handler.speculative(cpu, next, done, jumped);
    }

    static void landAt(FastCpu& cpu, const Decoded* next, Cost done) {
        if (done.instructions() >= longestRun) [[unlikely]]
            return stopAt(cpu, next, done, 1);
        goOn(cpu, next, done, 1);
    }

    static void jumpTo(FastCpu& cpu, VirtualAddress target, Cost done) {
        if (const Decoded* next = cpu.decodedAt(target)) [[likely]]
            return landAt(cpu, next, done);
        stopAt(cpu, &cpu.unknown_, done, 1);
        cpu.registers.r[Pc] = target;
    }

    // A CPU that is back at the same branch with the same registers is in a spin loop.
    static void branchFrom(FastCpu& cpu, const Decoded& branch, std::int32_t distance, Cost done) {
        if (branch.target == nullptr) [[unlikely]]
            return jumpTo(cpu, cpu.codePage_ + branch.offset + distance, done);
        FastCpu::LastBranch& start = cpu.lastBranch_;
        if (start.branch == &branch && start.psr == cpu.registers.psr) [[unlikely]] {
            cpu.iteration_ = done - start.done;
            return stopAt(cpu, branch.target, done, 1);
        }
        start = {&branch, done, cpu.registers.psr};
        landAt(cpu, branch.target, done);
    }

    FastCpu& cpu_;
    const Decoded& instruction_;
    Effect effect_;
};

} // namespace multimax::ns32000
