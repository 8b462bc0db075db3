// Single bits and bit fields. A base in memory takes any signed offset; a register, 0 to 31.
#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {
namespace {

template <Operation Op>
struct Bit {
    static constexpr bool sets = Op == Operation::Sbit || Op == Operation::Sbiti;

    static std::uint32_t changed(std::uint32_t old, std::uint32_t bit) {
        return Op == Operation::Tbit   ? old
               : Op == Operation::Ibit ? old ^ bit
               : sets                  ? old | bit
                                       : old & ~bit;
    }

    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        const auto offset = std::int32_t{asSigned(read<T>(cpu, in.general[0]))};
        const Operand& base = in.general[1];
        if (base.isRegister()) {
            std::uint32_t& target = cpu.registers.r[base.base];
            const std::uint32_t bit = 1U << (offset & 31);
            cpu.registers.set(psr::flag, (target & bit) != 0);
            target = changed(target, bit);
            return;
        }
        const VirtualAddress address = addressOf(cpu, base) + (offset >> 3);
        const auto bit = static_cast<std::uint8_t>(1U << (offset & 7));
        constexpr bool interlocked = Op == Operation::Sbiti || Op == Operation::Cbiti;
        std::uint8_t old = 0;
        if (interlocked)
            old = cpu.interlock(address, bit, sets);
        else if (Op == Operation::Tbit)
            old = cpu.load<std::uint8_t>(address);
        else
            cpu.update<std::uint8_t>(address,
                                     [&](std::uint8_t byte) { return changed(old = byte, bit); });
        cpu.registers.set(psr::flag, (old & bit) != 0);
    }
};

struct FindFirstSet {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        const std::uint64_t bits = read<T>(cpu, in.general[0]);
        modify<std::uint8_t>(cpu, in.general[1], [&](std::uint8_t start) {
            const std::uint64_t remaining = start < 32 ? bits >> start << start : 0;
            cpu.registers.set(psr::flag, remaining == 0);
            return remaining == 0 ? 0 : std::countr_zero(remaining);
        });
    }
};

void convertToBitPointer(Core& cpu, const Decoded& in) {
    const std::uint32_t pointer =
        8 * addressOf(cpu, in.general[0]) + cpu.registers.r[in.implied[0]];
    write(cpu, in.general[1], pointer);
}

// The processor moves the whole 32 bits that begin with a field's first byte. A field that runs
// into a fifth byte is undefined; here it works.
class Field {
public:
    // The short forms hold the offset itself; the others name the register that does.
    Field(Core& cpu, const Decoded& in, const Operand& base, bool isShort)
        : cpu_(cpu), base_(base) {
        const auto offset =
            isShort ? in.implied[0] : static_cast<std::int32_t>(cpu.registers.r[in.implied[0]]);
        const unsigned length = ((in.implied[1] - 1) & 31) + 1;
        shift_ = offset & (base.isRegister() ? 31 : 7);
        mask_ = ((std::uint64_t{1} << length) - 1) << shift_;
        if (base.isRegister()) {
            bits_ = cpu.registers.r[base.base];
            return;
        }
        address_ = addressOf(cpu, base) + (offset >> 3);
        bits_ = cpu.load<std::uint32_t>(address_);
        if (reachesFifthByte())
            bits_ |= std::uint64_t{cpu.load<std::uint8_t>(address_ + 4)} << 32;
    }

    std::uint64_t value() const { return (bits_ & mask_) >> shift_; }

    void set(std::uint64_t value) const {
        const std::uint64_t bits = (bits_ & ~mask_) | (value << shift_ & mask_);
        if (base_.isRegister()) {
            cpu_.registers.r[base_.base] = static_cast<std::uint32_t>(bits);
            return;
        }
        cpu_.store(address_, static_cast<std::uint32_t>(bits));
        if (reachesFifthByte())
            cpu_.store(address_ + 4, static_cast<std::uint8_t>(bits >> 32));
    }

private:
    bool reachesFifthByte() const { return mask_ > UINT32_MAX; }

    Core& cpu_;
    const Operand& base_;
    VirtualAddress address_ = 0;
    unsigned shift_ = 0;
    std::uint64_t mask_ = 0;
    std::uint64_t bits_ = 0;
};

template <bool Short>
struct Extract {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        write(cpu, in.general[1], static_cast<T>(Field(cpu, in, in.general[0], Short).value()));
    }
};

template <bool Short>
struct Insert {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        const T value = read<T>(cpu, in.general[0]);
        Field(cpu, in, in.general[1], Short).set(value);
    }
};

} // namespace

Handler bitHandler(const Instruction& in) {
    using enum Operation;
    switch (in.opcode->operation) {
    case Tbit: return bySize<Bit<Tbit>>(in);
    case Sbit: return bySize<Bit<Sbit>>(in);
    case Sbiti: return bySize<Bit<Sbiti>>(in);
    case Cbit: return bySize<Bit<Cbit>>(in);
    case Cbiti: return bySize<Bit<Cbiti>>(in);
    case Ibit: return bySize<Bit<Ibit>>(in);
    case Ffs: return bySize<FindFirstSet>(in);
    case Cvtp: return convertToBitPointer;
    case Ext: return bySize<Extract<false>>(in);
    case Exts: return bySize<Extract<true>>(in);
    case Ins: return bySize<Insert<false>>(in);
    case Inss: return bySize<Insert<true>>(in);
    default: return {};
    }
}

} // namespace multimax::ns32000
