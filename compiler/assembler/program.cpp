#include "compiler/assembler/program.hpp"

#include "compiler/assembler/limits.hpp"
#include "support/coff.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::assembler {

Program::Program() {
    for (SectionDraft& draft : sections_)
        startFragment(draft);
}

void Program::startFragment(SectionDraft& draft) {
    draft.fragments.emplace_back().start = terms.addAddress();
}

Expression Program::here(SectionKind kind) {
    const Fragment& last = section(kind).fragments.back();
    return {last.fixedSize, last.start};
}

void Program::refuseInBss(const Place& place) const {
    if (current == SectionKind::Bss)
        throw Mistake(place, ".bss holds only zeros; put this in .text or .data");
}

void Program::addBytes(std::span<const std::uint8_t> pattern, std::int64_t copies,
                       const Place& place) {
    if (std::ranges::any_of(pattern, [](std::uint8_t byte) { return byte != 0; }))
        refuseInBss(place);
    SectionDraft& draft = section(current);
    checkSectionSize(current, copies, place);
    const std::int64_t size = std::ssize(pattern) * copies;
    checkSectionSize(current, draft.fixedSize + size, place);
    draft.fixedSize += size;
    draft.fragments.back().fixedSize += size;
    draft.fragments.back().place = place;
    if (current == SectionKind::Bss)
        return;
    while (std::ssize(draft.fixedBytes) < draft.fixedSize)
        draft.fixedBytes.insert(draft.fixedBytes.end(), pattern.begin(), pattern.end());
}

void Program::addInteger(Expression value, unsigned size, const Place& place, std::int64_t copies) {
    std::array<std::uint8_t, 8> buffer{};
    const std::span bytes = std::span(buffer).first(size);
    SectionDraft& draft = section(current);
    const std::size_t first = draft.fixedBytes.size();
    if (value.isConstant())
        storeInteger(bytes, value, place);
    else
        refuseInBss(place);
    addBytes(bytes, copies, place);
    if (value.isConstant())
        return;
    fixups_ += copies;
    checkDeferred(place);
    for (std::size_t offset = first; offset < draft.fixedBytes.size(); offset += size)
        draft.fixups.push_back({offset, size, value, place});
}

void Program::markAsCode(std::size_t lastBytes, const Place& place) {
    SectionDraft& draft = section(current);
    const auto size = static_cast<std::uint32_t>(lastBytes);
    const auto end = static_cast<std::uint32_t>(draft.fragments.back().fixedSize);
    draft.fixedCode.push_back({static_cast<std::uint32_t>(draft.fragments.size() - 1),
                               {end - size, size, place.owner()}});
}

void Program::addInstruction(Instruction instruction, const Place& place) {
    refuseInBss(place);
    const bool known = std::ranges::all_of(instruction.operands, [](const Operand& operand) {
        return operand.value.isConstant() && operand.outer.isConstant();
    });
    if (known) {
        const Encoding encoding = encode(instruction, terms, 0);
        accept(encoding);
        addBytes(encoding.bytes, 1, place);
        markAsCode(encoding.bytes.size(), place);
        return;
    }
    SectionDraft& draft = section(current);
    Fragment& fragment = draft.fragments.back();
    // Relaxation starts from below, to find the shortest layout.
    fragment.tailSize = instruction.opcode->length;
    fragment.tail = std::move(instruction);
    fragment.place = place;
    startFragment(draft);
}

void Program::addPadding(const Padding& padding, const Place& place) {
    if (padding.fill != 0)
        refuseInBss(place);
    if (padding.kind == Padding::Kind::Space && padding.amount.isConstant() &&
        padding.amount.offset >= 0 && padding.amount.wrap == Wrap::None) {
        addBytes({&padding.fill, 1}, padding.amount.offset, place);
        return;
    }
    SectionDraft& draft = section(current);
    if (padding.kind == Padding::Kind::Align)
        draft.alignment = std::max(draft.alignment, padding.amount.offset);
    draft.fragments.back().tail = padding;
    draft.fragments.back().place = place;
    startFragment(draft);
}

void Program::checkDeferred(const Place& place) const {
    const std::size_t initialTerms = 1 + sections_.size(); // zero, and where each section starts
    if (terms.size() - initialTerms + fixups_ > limits::deferredTerms)
        throw FatalMistake(place, fmt::format("the program is over the limit of {} values that "
                                              "depend on addresses or later definitions",
                                              limits::deferredTerms));
}

void checkSectionSize(SectionKind kind, std::int64_t size, const Place& place) {
    const std::int64_t limit = kind == SectionKind::Bss ? limits::bssBytes : limits::sectionBytes;
    if (size > limit)
        throw FatalMistake(
            place, fmt::format("{} is over its limit of {} MiB", sectionName(kind), limit >> 20));
}

void Program::accept(const Encoding& encoding) {
    for (const Mistake& warning : encoding.warnings)
        warnings.add(warning);
    if (encoding.mistake)
        throw Mistake(*encoding.mistake);
}

void Program::storeInteger(std::span<std::uint8_t> bytes, Expression value, const Place& place) {
    const Value known = terms.checkedValueOf(value, place);
    if (known.wrapsIn(static_cast<unsigned>(bytes.size())))
        warnings.add(known.wrapWarning(place));
    std::int64_t number = known.number;
    if (!fits(number, static_cast<unsigned>(bytes.size())))
        throw Mistake(place, fmt::format("{} does not fit in {} bits", number, 8 * bytes.size()));
    for (std::uint8_t& byte : bytes) {
        byte = static_cast<std::uint8_t>(number);
        number >>= 8;
    }
}

} // namespace multimax::assembler
