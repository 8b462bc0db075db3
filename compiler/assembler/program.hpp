// What the statements have produced, before it has addresses.
#pragma once

#include "compiler/assembler/instruction.hpp"
#include "compiler/assembler/symbols.hpp"

#include <variant>

namespace multimax::assembler {

// Bytes whose number the layout decides.
struct Padding {
    enum class Kind : std::uint8_t { Space, Align, Origin };

    Kind kind = Kind::Space;
    Expression amount;
    std::uint8_t fill = 0;
    bool isCode = false; // no-ops, which a CPU may run through
};

// A run of bytes of known length, ended by one thing of unknown length.
struct Fragment {
    TermId start = 0;
    std::int64_t fixedSize = 0;
    std::variant<std::monostate, Instruction, Padding> tail;
    Place place; // of the last statement that added to it

    // Set by the layout.
    std::int64_t address = 0;
    std::int64_t tailSize = 0;
    Widths widths{};

    std::int64_t tailAddress() const { return address + fixedSize; }
};

// An integer in the fixed bytes whose value is not yet known.
struct Fixup {
    std::size_t offset = 0;
    unsigned size = 0;
    Expression value;
    Place place;
};

// Instructions of one source line among a fragment's fixed bytes.
struct FixedCode {
    std::uint32_t fragment = 0;
    LineSpan span; // from the fragment's start
};

struct SectionDraft {
    std::deque<Fragment> fragments;
    std::vector<std::uint8_t> fixedBytes; // of every fragment, end to end; none in .bss
    std::vector<Fixup> fixups;
    std::vector<FixedCode> fixedCode; // in order
    std::int64_t fixedSize = 0;
    std::int64_t alignment = 1;
};

inline constexpr std::array sectionKinds = {SectionKind::Text, SectionKind::Data, SectionKind::Bss};

class Program {
public:
    Program();
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    SectionDraft& section(SectionKind kind) { return sections_[static_cast<std::size_t>(kind)]; }
    Expression here(SectionKind kind);
    Expression here() { return here(current); }

    // These add to the current section.
    void addBytes(std::span<const std::uint8_t> pattern, std::int64_t copies, const Place& place);
    void addInteger(Expression value, unsigned size, const Place& place, std::int64_t copies = 1);
    void addInstruction(Instruction instruction, const Place& place);
    void addPadding(const Padding& padding, const Place& place);

    // Little-endian. Throws Mistake if the value does not fit.
    void storeInteger(std::span<std::uint8_t> bytes, Expression value, const Place& place);

    // Takes its warnings, and throws its mistake.
    void accept(const Encoding& encoding);

    // Throws FatalMistake if too much is waiting for the layout.
    void checkDeferred(const Place& place) const;

    Terms terms;
    Warnings warnings;
    SymbolTable symbols{terms};
    SectionKind current = SectionKind::Text;

private:
    void startFragment(SectionDraft& draft);
    void markAsCode(std::size_t lastBytes, const Place& place);
    void refuseInBss(const Place& place) const;

    std::array<SectionDraft, sectionKinds.size()> sections_;
    std::size_t fixups_ = 0;
};

// Throws FatalMistake if a section of this kind cannot be so large.
void checkSectionSize(SectionKind kind, std::int64_t size, const Place& place);

} // namespace multimax::assembler
