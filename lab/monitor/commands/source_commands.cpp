// Listing source lines and interpreted code.
#include "lab/monitor/commands/commands.hpp"
#include "lab/monitor/commands/expression.hpp"

namespace multimax::lab::monitor {
namespace {

// None for an address in machine code that has no source line.
std::optional<SourceLine> placeToList(const CommandContext& context, std::string_view text) {
    if (const std::optional<SourceLine> place = context.sourcePlace(text))
        return place;
    if (!context.language().hasTasks)
        return context.program().lines.lineAt(
            evaluateAddress(context, text.substr(text.starts_with('*') ? 1 : 0)));
    std::vector<std::string> names;
    for (const Procedure& procedure : context.program().procedures)
        names.push_back(procedure.name);
    throw InputError(fmt::format("expected a line or {}, not '{}'{}",
                                 withArticle(context.language().procedure), text,
                                 didYouMean(text, names)));
}

// An arrow marks the selected agent or CPU. In machine code, each CPU is named beside its line.
void showLines(CommandContext& context, SourceLine from, std::uint32_t last,
               const std::vector<std::string_view>& lines) {
    const std::optional<AgentView> agent = context.findAgent(context.agentSerial);
    const std::vector<CpuView> cpus = cpusOf(context.debugger);
    const auto here =
        agent ? context.program().lines.lineAt(agent->site) : cpus.at(context.cpu).line;
    for (; from.line <= last && from.line <= lines.size(); ++from.line) {
        std::uint64_t present = 0;
        for (const CpuView& view : cpus)
            if (view.agent == 0 && view.line == from)
                present |= std::uint64_t{1} << view.number;
        context.say("{} {:<5}{}{}", here == from ? "=>" : "  ", from.line, lines[from.line - 1],
                    present != 0 ? "    <- " + cpusText(present) : "");
    }
    context.nextListed = from;
}

} // namespace

void listSource(CommandContext& context, std::string_view argument) {
    constexpr std::uint32_t usualLines = 10, mostLines = 500;
    const std::vector<SourceFile>& files = context.program().lines.files;
    const bool isMachineCode = !context.language().hasTasks;
    const std::size_t comma = argument.find(',');
    const bool isRange = comma != std::string_view::npos;
    const std::string_view from = trimmed(argument.substr(0, comma));
    const std::string_view to = isRange ? trimmed(argument.substr(comma + 1)) : "";
    const bool namesLine = isNumeral(from) || from.find(':') != std::string_view::npos;
    std::optional<SourceLine> first = argument.empty()
                                          ? context.nextListed.value_or(context.presentLine())
                                          : placeToList(context, from);
    const bool hasText = first && first->file < files.size() && !files[first->file].text.empty();
    if (isMachineCode && !namesLine && (!hasText || (isRange && !isNumeral(to))))
        return showDisassembly(context, argument.substr(argument.starts_with('*') ? 1 : 0));
    if (!hasText && isMachineCode)
        throw InputError("an executable holds no source; 'disassemble' lists its instructions");
    if (!hasText)
        throw InputError(withArticle(context.language().code) +
                         " file holds no source; 'pcode' lists its operations");

    const std::vector<std::string_view> lines = splitLines(files[first->file].text);
    if (first->line > lines.size())
        throw InputError(fmt::format("{} has only {}", printable(files[first->file].name),
                                     counted(lines.size(), "line")));
    if (!isRange && (!argument.empty() || !context.nextListed))
        first->line -= std::min(first->line, usualLines / 2);
    first->line = std::max(first->line, 1U);
    const std::uint32_t last =
        isRange ? std::min(countIn(to, "a line number"), first->line + mostLines - 1)
                : first->line + usualLines - 1;
    if (last < first->line)
        throw InputError("the last line comes before the first");
    showLines(context, *first, last, lines);
}

void showOperations(const CommandContext& context, Site site, unsigned before, unsigned after) {
    const DebugInfo& program = context.program();
    const std::vector<Site> sites = program.operations();
    const std::size_t index = std::ranges::find(sites, site) - sites.begin();
    if (index == sites.size())
        return context.say("There is no operation at {}.", site);
    std::vector<std::string> rows;
    std::size_t here = 0;
    for (std::size_t n = index - std::min<std::size_t>(index, before);
         n <= index + after && n < sites.size(); ++n) {
        const Procedure* procedure = program.procedureAt(sites[n]);
        if (n != 0 && procedure != nullptr && procedure->start == sites[n])
            rows.emplace_back();
        if (const LineSpan* span = program.lines.spanAt(sites[n]);
            span != nullptr && span->start == sites[n])
            rows.push_back(fmt::format("{}: {}", context.lineText(span->line),
                                       trimmed(program.textOf(span->line).value_or(""))));
        here = n == index ? rows.size() : here;
        const ListingRow row = program.operationAt(sites[n]);
        rows.push_back(fmt::format("{:8}  {:<32}{}", row.site, row.operation,
                                   row.remark.empty() ? "" : " ; " + row.remark));
    }
    for (std::size_t n = here - std::min<std::size_t>(here, before);
         n <= here + after && n < rows.size(); ++n)
        context.say("{}{}", n == here ? "=> " : "   ",
                    rows[n].substr(0, rows[n].find_last_not_of(' ') + 1));
}

void listOperations(CommandContext& context, std::string_view argument) {
    requireNoArgument(argument);
    showOperations(context, context.agent().site, 6, 10);
}

} // namespace multimax::lab::monitor
