#include "emulator/ns32000/decoder.hpp"

namespace multimax::ns32000 {
namespace {

constexpr std::int32_t signExtend(std::uint32_t value, unsigned bits) {
    return static_cast<std::int32_t>(value << (32 - bits)) >> (32 - bits);
}

// Reads zeros past the end and remembers having done so, which keeps the decoder free of checks.
class Reader {
public:
    explicit Reader(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

    std::size_t position() const { return position_; }
    bool overran() const { return position_ > bytes_.size(); }
    std::uint8_t peek(std::size_t at) const { return at < bytes_.size() ? bytes_[at] : 0; }
    std::uint8_t byte() { return peek(position_++); }

    std::uint32_t bigEndian(unsigned count, std::uint32_t value = 0) {
        while (count-- > 0)
            value = value << 8 | byte();
        return value;
    }

    std::int32_t displacement() {
        const std::uint8_t first = byte();
        if (first < 0x80)
            return signExtend(first, 7);
        return first < 0xC0 ? signExtend(bigEndian(1, first), 14)
                            : signExtend(bigEndian(3, first), 30);
    }

private:
    std::span<const std::uint8_t> bytes_;
    std::size_t position_ = 0;
};

// Returns false for a mode that the operand cannot have.
bool readExtension(Reader& reader, unsigned code, const OperandSpec& spec, Operand& operand) {
    const auto relative = [&](Mode mode, unsigned base) {
        operand.mode = mode;
        operand.base = static_cast<std::uint8_t>(base);
        operand.displacement = reader.displacement();
        if (mode != Mode::Relative)
            operand.outer = reader.displacement();
    };
    if (code < mode_code::registerRelative) {
        operand.base = static_cast<std::uint8_t>(code);
    } else if (code < mode_code::memoryRelative) {
        relative(Mode::Relative, code - mode_code::registerRelative);
    } else if (code < mode_code::reserved) {
        relative(Mode::MemoryRelative, Fp + code - mode_code::memoryRelative);
    } else if (code == mode_code::immediate) {
        operand.mode = Mode::Immediate;
        if (spec.bytes == 8)
            operand.outer = static_cast<std::int32_t>(reader.bigEndian(4));
        operand.displacement =
            static_cast<std::int32_t>(reader.bigEndian(spec.bytes == 8 ? 4 : spec.bytes));
        return spec.access == Access::Read && operand.scale == 0;
    } else if (code == mode_code::absolute) {
        relative(Mode::Relative, Zero);
    } else if (code == mode_code::external) {
        relative(Mode::External, Zero);
    } else if (code == mode_code::topOfStack) {
        operand.mode = Mode::TopOfStack;
        operand.base = Sp;
    } else if (code >= mode_code::memorySpace && code < mode_code::scaledIndex) {
        relative(Mode::Relative, Fp + code - mode_code::memorySpace);
    } else {
        return false;
    }
    return true;
}

unsigned fieldValue(std::uint32_t word, const OperandSpec& spec) {
    return word >> spec.shift & ((1U << fieldBits(spec.kind)) - 1);
}

// Both index bytes come before either operand's displacements.
bool readGeneralOperands(Reader& reader, std::uint32_t word, Instruction& instruction) {
    std::array<const OperandSpec*, 2> specs{};
    std::array<unsigned, 2> codes{};
    unsigned count = 0;
    for (const OperandSpec& spec : instruction.opcode->operands()) {
        if (spec.kind != OperandKind::General)
            continue;
        unsigned code = word >> spec.shift & 0x1F;
        if (code >= mode_code::scaledIndex) {
            const std::uint8_t indexByte = reader.byte();
            Operand& operand = instruction.general[count];
            operand.scale = static_cast<std::uint8_t>(1U << (code - mode_code::scaledIndex));
            operand.index = indexByte & 7;
            code = indexByte >> 3;
        }
        specs[count] = &spec;
        codes[count++] = code;
    }
    for (unsigned n = 0; n < count; ++n)
        if (!readExtension(reader, codes[n], *specs[n], instruction.general[n]))
            return false;
    return true;
}

std::int32_t reversed(std::uint8_t byte) {
    std::int32_t result = 0;
    for (unsigned bit = 0; bit < 8; ++bit)
        result |= (byte >> bit & 1) << (7 - bit);
    return result;
}

bool readImpliedOperands(Reader& reader, std::uint32_t word, Instruction& instruction) {
    std::int32_t* next = instruction.implied.data();
    for (const OperandSpec& spec : instruction.opcode->operands()) {
        if (spec.kind == OperandKind::General)
            continue;
        const unsigned field = fieldValue(word, spec);
        std::int32_t& value = *next++ = static_cast<std::int32_t>(field);
        switch (spec.kind) {
        case OperandKind::Quick: value = signExtend(field, 4); break;
        case OperandKind::ProcessorRegister: return !processorRegisterNames[field].empty();
        case OperandKind::MmuRegister: return !mmuRegisterNames[field].empty();
        case OperandKind::StringOptions: return field >> 1 != 2;
        case OperandKind::Displacement:
        case OperandKind::Branch:
        case OperandKind::BlockLength: value = reader.displacement(); break;
        case OperandKind::RegisterList: value = reader.byte(); break;
        case OperandKind::ReversedList: value = reversed(reader.byte()); break;
        case OperandKind::FieldOffset: value = reader.peek(reader.position()) >> 5; break;
        case OperandKind::FieldLength: value = (reader.byte() & 0x1F) + 1; break;
        default: break;
        }
    }
    return true;
}

} // namespace

DecodeStatus decode(std::span<const std::uint8_t> bytes, Instruction& instruction) {
    Reader reader(bytes);
    instruction = {findOpcode(reader.peek(0), reader.peek(1))};
    if (instruction.opcode == nullptr)
        return bytes.size() < 2 ? DecodeStatus::Truncated : DecodeStatus::Undefined;
    std::uint32_t word = 0;
    for (unsigned n = 0; n < instruction.opcode->length; ++n)
        word |= std::uint32_t{reader.byte()} << 8 * n;
    const bool defined = readGeneralOperands(reader, word, instruction) &&
                         readImpliedOperands(reader, word, instruction);
    instruction.length = static_cast<std::uint8_t>(reader.position());
    return reader.overran() ? DecodeStatus::Truncated
           : defined        ? DecodeStatus::Ok
                            : DecodeStatus::Undefined;
}

} // namespace multimax::ns32000
