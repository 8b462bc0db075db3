#include "compiler/assembler/layout.hpp"

#include "support/coff.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::assembler {
namespace {

constexpr std::int64_t addressSpaceBytes = std::int64_t{1} << 32;

// Real programs settle in a handful of passes. For one that does not, displacements first lose
// the freedom to shrink, then take their longest form, after which only padding can still move.
constexpr int lastFreePass = 16, lastGrowingPass = 32, lastPass = 40;
constexpr Widths longest = {4, 4, 4, 4, 4};

constexpr std::int64_t roundUp(std::int64_t value, std::int64_t boundary) {
    return (value + boundary - 1) & -boundary;
}

class Layout {
public:
    Layout(Program& program, const Options& options) : program_(program), options_(options) {}

    void relax() {
        for (int pass = 1;; ++pass) {
            assignAddresses();
            program_.terms.evaluate();
            const Fragment* changed = nullptr;
            for (const SectionKind kind : sectionKinds)
                for (Fragment& fragment : program_.section(kind).fragments)
                    if (resize(fragment, kind, pass))
                        changed = &fragment;
            if (changed == nullptr)
                return;
            if (pass == lastPass)
                throw FatalMistake(changed->place, "the size of this never settles, because it "
                                                   "depends on addresses that it moves");
        }
    }

    Section emit(SectionKind kind, Reporter& reporter) {
        SectionDraft& draft = program_.section(kind);
        checkExtent(kind);
        const auto attempt = [&](const auto& action) {
            try {
                action();
            } catch (const Mistake& mistake) {
                reporter.report(mistake);
            }
        };
        for (const Fixup& fixup : draft.fixups)
            attempt([&] {
                program_.storeInteger(std::span(draft.fixedBytes).subspan(fixup.offset, fixup.size),
                                      fixup.value, fixup.place);
            });
        Section section{
            kind,
            static_cast<std::uint32_t>(start(kind)),
            static_cast<std::uint32_t>(draft.fragments.back().tailAddress() - start(kind)),
            {}};
        auto fixed = draft.fixedBytes.begin();
        for (const Fragment& fragment : draft.fragments) {
            if (kind != SectionKind::Bss) {
                section.bytes.insert(section.bytes.end(), fixed, fixed + fragment.fixedSize);
                fixed += fragment.fixedSize;
            }
            attempt([&] { emitTail(fragment, section); });
        }
        return section;
    }

private:
    std::int64_t start(SectionKind kind) { return program_.section(kind).fragments[0].address; }

    std::int64_t startAfter(std::int64_t end, SectionKind kind) {
        if (options_.raw)
            return end;
        if (kind != SectionKind::Bss)
            return roundUp(end, pageBytes);
        return roundUp(end, std::max<std::int64_t>(bssAlignment, program_.section(kind).alignment));
    }

    // Padding up to a known place is sized on the way, so a row of them costs no extra passes.
    void assignAddresses() {
        std::int64_t address = options_.raw ? options_.origin : textAddress;
        for (const SectionKind kind : sectionKinds) {
            address = startAfter(address, kind);
            for (Fragment& fragment : program_.section(kind).fragments) {
                fragment.address = address;
                program_.terms.setAddress(fragment.start, address);
                const auto* padding = std::get_if<Padding>(&fragment.tail);
                if (padding != nullptr && program_.terms.isFolded(padding->amount))
                    fragment.tailSize = paddingSize(fragment, *padding, kind);
                address = fragment.tailAddress() + fragment.tailSize;
            }
        }
    }

    // Negative if the padding would have to go backwards.
    std::int64_t wantedSize(const Fragment& fragment, const Padding& padding, SectionKind kind) {
        const Value amount = program_.terms.valueOf(padding.amount);
        const std::int64_t number =
            std::clamp(amount.number, -2 * addressSpaceBytes, 2 * addressSpaceBytes);
        const std::int64_t address = fragment.tailAddress();
        switch (padding.kind) {
        case Padding::Kind::Align: return roundUp(address, number) - address;
        case Padding::Kind::Origin:
            return number + (amount.isAddress() ? 0 : start(kind)) - address;
        default: return number;
        }
    }

    std::int64_t paddingSize(const Fragment& fragment, const Padding& padding, SectionKind kind) {
        return std::max<std::int64_t>(wantedSize(fragment, padding, kind), 0);
    }

    // True if the size changed.
    bool resize(Fragment& fragment, SectionKind kind, int pass) {
        const std::int64_t before = fragment.tailSize;
        if (const auto* padding = std::get_if<Padding>(&fragment.tail)) {
            fragment.tailSize = paddingSize(fragment, *padding, kind);
        } else if (const auto* instruction = std::get_if<Instruction>(&fragment.tail)) {
            const Widths atLeast = pass <= lastFreePass      ? Widths{}
                                   : pass <= lastGrowingPass ? fragment.widths
                                                             : longest;
            const Encoding encoding =
                encode(*instruction, program_.terms, fragment.tailAddress(), atLeast);
            fragment.widths = encoding.widths;
            fragment.tailSize = std::ssize(encoding.bytes);
        }
        return fragment.tailSize != before;
    }

    void checkExtent(SectionKind kind) {
        for (const Fragment& fragment : program_.section(kind).fragments) {
            const std::int64_t end = fragment.tailAddress() + fragment.tailSize;
            if (end == fragment.address)
                continue;
            checkSectionSize(kind, end - start(kind), fragment.place);
            if (end > addressSpaceBytes)
                throw FatalMistake(
                    fragment.place,
                    fmt::format("{} runs past the end of the address space", sectionName(kind)));
        }
    }

    void emitTail(const Fragment& fragment, Section& section) {
        if (const auto* instruction = std::get_if<Instruction>(&fragment.tail)) {
            const Encoding encoding =
                encode(*instruction, program_.terms, fragment.tailAddress(), fragment.widths);
            section.bytes.insert(section.bytes.end(), encoding.bytes.begin(), encoding.bytes.end());
            program_.accept(encoding);
        } else if (const auto* padding = std::get_if<Padding>(&fragment.tail)) {
            if (section.kind != SectionKind::Bss)
                section.bytes.insert(section.bytes.end(), fragment.tailSize, padding->fill);
            const Value amount = program_.terms.checkedValueOf(padding->amount, fragment.place);
            if (amount.wrap != Wrap::None)
                program_.warnings.add(amount.wrapWarning(fragment.place));
            const std::int64_t wanted = wantedSize(fragment, *padding, section.kind);
            if (wanted < 0)
                throw Mistake(fragment.place,
                              padding->kind == Padding::Kind::Origin
                                  ? fmt::format("cannot move the location back by {}", -wanted)
                                  : fmt::format("cannot reserve {} bytes", amount.number));
        }
    }

    Program& program_;
    const Options& options_;
};

} // namespace

std::vector<Section> layOut(Program& program, const Options& options, Reporter& reporter) {
    Layout layout(program, options);
    layout.relax();
    std::vector<Section> sections;
    for (const SectionKind kind : sectionKinds)
        if (Section section = layout.emit(kind, reporter); section.size > 0)
            sections.push_back(std::move(section));
    return sections;
}

} // namespace multimax::assembler
