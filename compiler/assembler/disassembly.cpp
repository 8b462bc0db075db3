#include "compiler/assembler/disassembly.hpp"

#include "compiler/assembler/layout.hpp"
#include "compiler/assembler/limits.hpp"
#include "emulator/ns32000/disassembler.hpp"
#include "support/coff.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace multimax::assembler {
namespace {

using Bytes = std::span<const std::uint8_t>;

constexpr std::size_t bytesPerLine = 8, shortestString = 4, longestString = 48;

std::optional<std::vector<Section>> tryAssembling(const std::string& text, const Options& options) {
    try {
        return assembleText(text, "disassembly", options).executable.sections;
    } catch (const SourceError&) {
        return std::nullopt;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

// False for a long displacement, a stray bit or an operand that the assembler refuses.
bool isCanonical(const ns32000::Instruction& instruction, Bytes bytes) {
    Options options;
    options.raw = true;
    const auto sections = tryAssembling(ns32000::disassemble(instruction), options);
    return sections && std::ranges::equal(sections->front().bytes, bytes);
}

std::string byteDirective(Bytes bytes) {
    return fmt::format(".byte {:#04x}", fmt::join(bytes, ","));
}

std::string stringDirective(Bytes characters, bool terminated) {
    std::string text = terminated ? ".asciz \"" : ".ascii \"";
    for (const std::uint8_t character : characters) {
        if (character == '"' || character == '\\' || character == '\n')
            text += '\\';
        text += character == '\n' ? 'n' : static_cast<char>(character);
    }
    return text + '"';
}

template <typename Predicate>
std::size_t runLength(Bytes bytes, Predicate predicate) {
    return std::ranges::find_if_not(bytes, predicate) - bytes.begin();
}

std::size_t textLength(Bytes bytes) {
    return runLength(bytes.first(std::min(bytes.size(), longestString)),
                     [](std::uint8_t byte) { return byte == '\n' || (byte >= ' ' && byte < 127); });
}

class Disassembler {
public:
    Disassembler(const Executable& executable, bool hasEntry) : executable_(executable) {
        const std::vector<Section>& sections = executable.sections;
        options_.origin = sections.empty() ? 0 : sections.front().address;
        options_.raw = options_.origin != textAddress ||
                       (sections.size() > 1 && sections[1].address % pageBytes != 0);
        if (hasEntry)
            addSymbol({"start", executable.entry, true});
        for (const Symbol& symbol : executable.symbols)
            addSymbol(symbol);
        for (const Section& section : sections)
            divide(section);
        labelTargets();
    }

    // Labels leave the sizes of displacements to the assembler, which may find a shorter layout
    // than the original's. Then only the branches that cannot get shorter keep their labels.
    std::string run() const {
        std::string text = render(true);
        if (tryAssembling(text, options_) != executable_.sections)
            text = render(false);
        return text;
    }

private:
    // A line of output: an instruction, or a directive with what it stands for.
    struct Piece {
        const Section* section = nullptr;
        std::int64_t address = 0;
        Bytes bytes;
        std::string directive;
        std::string remark;
        ns32000::Instruction instruction;
    };

    static std::int64_t endOf(const Section& section) {
        return std::int64_t{section.address} + section.size;
    }

    void addSymbol(const Symbol& symbol) {
        if (!isSymbolName(symbol.name) || !names_.insert(symbol.name).second)
            return;
        const bool inSection = std::ranges::any_of(executable_.sections, [&](const Section& s) {
            return symbol.value >= s.address && symbol.value <= endOf(s);
        });
        if (symbol.isAddress && inSection)
            labels_.emplace(symbol.value, symbol.name);
        else
            constants_ += fmt::format("{} = {:#x}\n", symbol.name, symbol.value);
    }

    // No piece runs over a label, which also brings decoding back into step after data.
    void divide(const Section& section) {
        for (std::int64_t address = section.address; address < endOf(section);) {
            if (pieces_.size() == limits::statements)
                throw InputError(fmt::format("the disassembly is over the limit of {} statements",
                                             limits::statements));
            const auto label = labels_.upper_bound(address);
            const std::int64_t room =
                std::min(endOf(section), label == labels_.end() ? INT64_MAX : label->first) -
                address;
            Piece& piece = pieces_.emplace_back();
            piece.section = &section;
            piece.address = address;
            if (section.kind == SectionKind::Bss) {
                piece.directive = fmt::format(".space {}", room);
                address += room;
                continue;
            }
            const Bytes bytes = Bytes(section.bytes).subspan(address - section.address, room);
            const std::size_t zeros = runLength(bytes, [](std::uint8_t byte) { return byte == 0; });
            if (zeros > bytesPerLine) {
                piece.directive = fmt::format(".space {}", zeros);
                address += static_cast<std::int64_t>(zeros);
            } else {
                address += static_cast<std::int64_t>(section.kind == SectionKind::Text
                                                         ? takeInstruction(piece, bytes)
                                                         : takeData(piece, bytes));
            }
        }
    }

    // Both return the number of bytes taken.
    static std::size_t takeInstruction(Piece& piece, Bytes bytes) {
        const ns32000::DecodeStatus status = ns32000::decode(bytes, piece.instruction);
        if (status == ns32000::DecodeStatus::Ok) {
            piece.bytes = bytes.first(piece.instruction.length);
            if (isCanonical(piece.instruction, piece.bytes))
                return piece.bytes.size();
            piece.remark = ns32000::disassemble(piece.instruction);
        } else {
            const bool truncated = status == ns32000::DecodeStatus::Truncated;
            piece.bytes = truncated ? bytes : bytes.first(1);
            piece.remark = truncated ? "truncated" : "undefined";
        }
        piece.directive = byteDirective(piece.bytes);
        return piece.bytes.size();
    }

    static std::size_t takeData(Piece& piece, Bytes bytes) {
        if (const std::size_t length = textLength(bytes); length >= shortestString) {
            const bool terminated = length < bytes.size() && bytes[length] == 0;
            piece.directive = stringDirective(bytes.first(length), terminated);
            return length + (terminated ? 1 : 0);
        }
        std::size_t length = 1;
        while (length < std::min(bytes.size(), bytesPerLine) &&
               textLength(bytes.subspan(length)) < shortestString)
            ++length;
        piece.directive = byteDirective(bytes.first(length));
        return length;
    }

    void labelTargets() {
        for (const Piece& piece : pieces_) {
            if (!piece.directive.empty())
                continue;
            // The namer is asked about exactly the addresses that a label could stand for.
            ns32000::disassemble(piece.instruction, static_cast<std::uint32_t>(piece.address),
                                 [&](std::uint32_t target) {
                                     addLocalLabel(target);
                                     return std::string();
                                 });
        }
    }

    void addLocalLabel(std::int64_t address) {
        const std::string name = fmt::format(".L{:x}", address);
        if (std::ranges::binary_search(pieces_, address, {}, &Piece::address) &&
            !labels_.contains(address) && !names_.contains(name))
            labels_.emplace(address, name);
    }

    std::string nameOf(std::int64_t address) const {
        const auto after = labels_.upper_bound(address);
        return after != labels_.begin() && std::prev(after)->first == address
                   ? std::prev(after)->second
                   : "";
    }

    std::string renderPiece(const Piece& piece, bool allLabels) const {
        const auto address = static_cast<std::uint32_t>(piece.address);
        std::string text = piece.directive, remark = piece.remark;
        if (text.empty()) {
            const std::string named = ns32000::disassemble(
                piece.instruction, address, [&](std::uint32_t target) { return nameOf(target); });
            const bool isShortBranch = piece.bytes.size() == 2;
            text = allLabels || isShortBranch ? named : ns32000::disassemble(piece.instruction);
            remark = text == named ? "" : named;
        }
        const std::size_t space = std::min(text.find(' '), text.size());
        std::string line = fmt::format("        {:7}{:32} # {:08x}", text.substr(0, space),
                                       text.substr(space), address);
        if (!piece.bytes.empty())
            line += fmt::format("  {:02x}", fmt::join(piece.bytes, ""));
        return line + (remark.empty() ? "" : "  " + remark) + '\n';
    }

    std::string renderHeading(const Section& section, const Section* previous) const {
        std::string text = fmt::format("\n        {}\n", sectionName(section.kind));
        const std::int64_t address = section.address;
        if (section.kind == SectionKind::Bss && !options_.raw && previous != nullptr &&
            address - endOf(*previous) >= bssAlignment)
            text += fmt::format("        .balign {}\n",
                                std::min(address & -address, limits::alignment));
        return text;
    }

    std::string render(bool allLabels) const {
        std::string text =
            options_.raw ? fmt::format("# A raw image with its origin at {:#x}.\n", options_.origin)
                         : "# An executable in the normal layout.\n";
        text += constants_;
        auto label = labels_.begin();
        const auto addLabelsUpTo = [&](std::int64_t address) {
            for (; label != labels_.end() && label->first <= address; ++label)
                text += label->second + ":\n";
        };
        const Section* section = nullptr;
        for (const Piece& piece : pieces_) {
            if (piece.section != section) {
                addLabelsUpTo(piece.address - 1);
                text += renderHeading(*piece.section, section);
                section = piece.section;
            }
            addLabelsUpTo(piece.address);
            text += renderPiece(piece, allLabels);
        }
        addLabelsUpTo(INT64_MAX);
        return text;
    }

    const Executable& executable_;
    Options options_; // those that reproduce the layout
    std::set<std::string> names_;
    std::multimap<std::int64_t, std::string> labels_;
    std::string constants_;
    std::vector<Piece> pieces_;
};

} // namespace

std::string disassembleExecutable(const Executable& executable) {
    return Disassembler(executable, holdsContents(executable, executable.entry)).run();
}

std::string disassembleRaw(std::string_view bytes) {
    Executable executable;
    if (!bytes.empty())
        executable.sections.push_back({SectionKind::Text,
                                       0,
                                       static_cast<std::uint32_t>(bytes.size()),
                                       {bytes.begin(), bytes.end()}});
    return Disassembler(executable, false).run();
}

} // namespace multimax::assembler
