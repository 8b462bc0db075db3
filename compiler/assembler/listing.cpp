#include "compiler/assembler/listing.hpp"

#include "compiler/assembler/scanner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>

namespace multimax::assembler {
namespace {

constexpr std::size_t bytesPerRow = 8, linesPerRow = 4;

std::span<const std::uint8_t> bytesAt(const Executable& executable, std::uint32_t address,
                                      std::size_t count) {
    for (const Section& section : executable.sections)
        if (address - section.address < section.bytes.size())
            return std::span(section.bytes).subspan(address - section.address, count);
    return {};
}

std::string hexadecimal(std::span<const std::uint8_t> bytes) {
    return fmt::format("{:02x}", fmt::join(bytes.first(std::min(bytes.size(), bytesPerRow)), ""));
}

void appendLine(std::string& text, std::string_view line) {
    text += line.substr(0, line.find_last_not_of(" \t") + 1);
    text += '\n';
}

void appendSymbols(std::string& text, std::vector<Symbol> symbols) {
    std::ranges::sort(symbols, {}, &Symbol::name);
    text += "\nSymbols\n";
    for (const Symbol& symbol : symbols)
        text += fmt::format("{:08x}  {:8}  {}\n", symbol.value,
                            symbol.isAddress ? "label" : "constant", symbol.name);
}

} // namespace

void Listing::add(const Statement& statement, Expression begin, Expression end) {
    const Expansion* expansion = statement.place.expansion;
    rows_.push_back(
        {statement, begin, end, expansion && expansion->kind != Expansion::Kind::Include});
}

std::string Listing::render(const Terms& terms, const Executable& executable) const {
    std::string text;
    const SourceFile* file = nullptr;
    for (const Row& row : rows_) {
        const Place& place = row.statement.place;
        if (!row.isExpanded && place.file != file) {
            file = place.file;
            text += fmt::format("{}File {}\n", text.empty() ? "" : "\n", file->name);
        }
        const auto address = static_cast<std::uint32_t>(terms.valueOf(row.begin).number);
        const auto size = static_cast<std::uint32_t>(terms.valueOf(row.end).number) - address;
        const auto bytes = bytesAt(executable, address, size);
        Scanner scanner(row.statement);
        // A line of several statements is shown once, beside the first.
        const std::string source = row.isExpanded      ? fmt::format("+ {}", scanner.rest())
                                   : place.column == 1 ? std::string(place.sourceLine())
                                                       : "";
        if (size == 0 && source.empty() && place.column != 1)
            continue;
        const bool located = size > 0 || !scanner.label().empty();
        appendLine(text, fmt::format("{:>5}  {:8}  {:16}  {}",
                                     row.isExpanded ? "" : std::to_string(place.line),
                                     located ? fmt::format("{:08x}", address) : "",
                                     hexadecimal(bytes), source));
        for (std::size_t at = bytesPerRow; at < bytes.size(); at += bytesPerRow) {
            const bool cut = at == bytesPerRow * linesPerRow;
            appendLine(text, fmt::format("{:5}  {:08x}  {}", "", address + at,
                                         cut ? "..." : hexadecimal(bytes.subspan(at))));
            if (cut)
                break;
        }
    }
    appendSymbols(text, executable.symbols);
    return text;
}

} // namespace multimax::assembler
