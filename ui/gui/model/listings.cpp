#include "ui/gui/model/listings.hpp"

#include "support/encoding.hpp"
#include "support/text.hpp"
#include "ui/gui/model/text_buffer.hpp"

#include <fmt/core.h>

#include <map>

namespace multimax::gui::model {
namespace {

std::string withSpacesForTabs(std::string_view line, std::size_t tab) {
    std::string spaced;
    for (std::size_t column = 0; !line.empty();) {
        const std::string_view character = firstCharacter(line);
        const std::size_t next = columnAfter(character[0], column, tab);
        if (character == "\t")
            spaced.append(next - column, ' ');
        else
            spaced += character;
        column = next;
        line.remove_prefix(character.size());
    }
    return spaced;
}

} // namespace

std::vector<std::string> sourceLinesOf(const lab::DebugInfo& program, std::uint32_t file) {
    constexpr std::uint32_t mostEmptyLines = 1'000'000; // a damaged file may claim any number
    std::vector<std::string> lines;
    for (const std::string_view line : splitLines(program.lines.files.at(file).text))
        lines.push_back(withSpacesForTabs(line, program.language.syntax.tabColumns));
    for (const LineSpan& span : program.lines.spans)
        if (span.line.file == file && span.line.line > lines.size())
            lines.resize(std::min(span.line.line, mostEmptyLines));
    return lines;
}

std::vector<ListingLine> listOperations(const lab::DebugInfo& program) {
    std::vector<std::vector<std::string_view>> texts;
    texts.reserve(program.lines.files.size());
    for (const SourceFile& file : program.lines.files)
        texts.push_back(splitLines(file.text));
    std::vector<ListingLine> rows;
    std::optional<SourceLine> last;
    for (const lab::Site site : program.operations()) {
        if (const lab::Procedure* procedure = program.procedureAt(site);
            procedure != nullptr && procedure->start == site)
            rows.push_back({{}, fmt::format("{} {}", program.language.task, procedure->name)});
        if (const std::optional<SourceLine> line = program.lines.lineAt(site);
            std::exchange(last, line) != line && line) {
            const std::vector<std::string_view>& text = texts.at(line->file);
            rows.push_back({{},
                            line->line - 1 < text.size()
                                ? fmt::format("{}: {}", line->line, trimmed(text[line->line - 1]))
                                : program.lines.placeOf(*line)});
        }
        const lab::ListingRow row = program.operationAt(site);
        rows.push_back({site, row.remark.empty()
                                  ? row.operation
                                  : fmt::format("{:<23} {}", row.operation, row.remark)});
    }
    return rows;
}

// Code cannot be read backwards, so this starts from a label some way before the PC.
std::vector<ListingLine> listMachineCode(const lab::Debugger& debugger, const lab::CpuView& cpu) {
    constexpr std::uint32_t reach = 4096;
    std::multimap<std::uint32_t, std::string> labels;
    for (const Symbol& symbol : debugger.executable().symbols)
        if (symbol.isAddress)
            labels.emplace(symbol.value, symbol.name);
    const auto first = labels.lower_bound(cpu.pc - std::min(cpu.pc, reach));
    std::vector<ListingLine> rows;
    for (std::uint32_t address = first != labels.end() ? std::min(first->first, cpu.pc) : cpu.pc;
         address < cpu.pc + reach;) {
        const std::optional<lab::CodeLine> line = instructionAt(debugger, cpu.number, address);
        if (!line && address >= cpu.pc)
            break;
        if (!line) {
            address = cpu.pc;
            continue;
        }
        for (auto [named, end] = labels.equal_range(address); named != end; ++named)
            rows.push_back({std::nullopt, named->second + ":"});
        rows.push_back({address, line->text});
        // Data among the code must not put it out of step with a label or the PC.
        std::uint32_t next = address + line->length;
        if (const auto later = labels.upper_bound(address); later != labels.end())
            next = std::min(next, later->first);
        address = address < cpu.pc ? std::min(next, cpu.pc) : next;
    }
    return rows;
}

} // namespace multimax::gui::model
