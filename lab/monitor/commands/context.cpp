#include "lab/monitor/commands/context.hpp"

namespace multimax::lab::monitor {
namespace {

constexpr std::size_t mostRows = 40;

std::string whyNoAgent(const CommandContext& context) {
    if (!context.language().hasTasks)
        return withArticle(context.language().name) + " program has no tasks, channels or kernel";
    if (!context.debugger.runtime().isReadable())
        return "the program has ended; go back with 'reverse-step', 'goto TIME' or 'run'";
    return fmt::format("no {} is selected; 'step' goes to one, and 'agent N' chooses one",
                       context.language().task);
}

} // namespace

BoundedList::BoundedList(const CommandContext& context, std::string_view argument)
    : context_(context), most_(argument == "all" ? SIZE_MAX : mostRows) {
    if (!argument.empty() && argument != "all")
        throw InputError(fmt::format("expected 'all' or nothing, not '{}'", argument));
}

void BoundedList::finish(std::string_view ifEmpty) const {
    if (rows_ == 0)
        context_.say("{}", ifEmpty);
    if (rows_ > most_)
        context_.say("... and {} more; add 'all' to see them", rows_ - most_);
}

const Runtime& CommandContext::tasks() const {
    if (!language().hasTasks || !debugger.runtime().isReadable())
        throw InputError(whyNoAgent(*this));
    return debugger.runtime();
}

Scope CommandContext::scope() const {
    const std::optional<AgentView> view = findAgent(agentSerial);
    Scope result = scopeOf(debugger, view ? view->address : 0, cpu);
    result.whyNoTask = whyNoAgent(*this);
    return result;
}

std::optional<AgentView> CommandContext::findAgent(std::uint64_t serial) const {
    for (AgentView& view : agentsOf(debugger))
        if (view.serial == serial)
            return std::move(view);
    return std::nullopt;
}

AgentView CommandContext::agent() const {
    if (const std::optional<AgentView> view = findAgent(agentSerial))
        return *view;
    throw InputError(whyNoAgent(*this));
}

std::uint64_t CommandContext::serialOf(std::uint32_t agentOrChannel) const {
    if (const std::optional<TaskIdentity> task = debugger.runtime().taskAt(agentOrChannel))
        return task->serial;
    const std::optional<Channel> channel = debugger.runtime().channelAt(agentOrChannel);
    return channel ? channel->serial : 0;
}

const ns32000::Registers& CommandContext::registers() const {
    return debugger.machine().processor(cpu).cpu.registers;
}

void CommandContext::focusOnCpu(unsigned number) {
    cpu = number;
    agentSerial = serialOf(debugger.track(number).agent);
    agentHasEnded = false;
    nextListed.reset();
}

std::uint32_t CommandContext::fileNamed(std::string_view name) const {
    const std::vector<SourceFile>& files = program().lines.files;
    if (const auto exact = std::ranges::find(files, name, &SourceFile::name); exact != files.end())
        return static_cast<std::uint32_t>(exact - files.begin());
    std::vector<std::string> shortNames;
    for (std::uint32_t n = 0; n < files.size(); ++n) {
        const std::string file = printable(files[n].name);
        shortNames.push_back(file.substr(file.find_last_of("/:") + 1));
        const auto completes = [&](std::string_view extension) {
            return shortNames[n] == fmt::format("{}{}", name, extension);
        };
        if (file == name || completes("") || file.ends_with(fmt::format("/{}", name)) ||
            std::ranges::any_of(language().sourceExtensions, completes))
            return n;
    }
    throw InputError(
        fmt::format("the program has no file '{}'{}", name, didYouMean(name, shortNames)));
}

SourceLine CommandContext::presentLine() const {
    const std::optional<AgentView> view = findAgent(agentSerial);
    const auto line = view ? program().lines.lineAt(view->site) : cpusOf(debugger).at(cpu).line;
    return line.value_or(program().lines.lineAt(program().entry).value_or(SourceLine{0, 1}));
}

std::optional<SourceLine> CommandContext::sourcePlace(std::string_view text) const {
    const std::size_t colon = text.rfind(':');
    if ((colon != std::string_view::npos || isNumeral(text)) && program().lines.spans.empty())
        throw InputError("the program has no table of lines; give a label or *ADDRESS");
    if (colon != std::string_view::npos)
        return SourceLine{fileNamed(text.substr(0, colon)),
                          countIn(text.substr(colon + 1), "a line number")};
    if (isNumeral(text))
        return SourceLine{nextListed.value_or(presentLine()).file, countIn(text, "a line number")};
    for (const Procedure& procedure : program().procedures)
        if (lowerCase(procedure.name) == lowerCase(text))
            return program().lines.lineAt(procedure.firstStatement);
    return std::nullopt;
}

std::string CommandContext::addressText(std::uint32_t address) const {
    return addressWithName(address, debugger.runtime().placeOf(address), program());
}

std::string CommandContext::timeText(Clock clock) const {
    return fmt::format("{:.2f} us", debugger.timeOf(clock));
}

std::string CommandContext::stateText(const AgentView& view) const {
    using State = AgentView::State;
    switch (view.state) {
    case State::Running: return fmt::format("running on CPU {}", view.cpu);
    case State::Ready: return fmt::format("ready in queue {}", view.cpu);
    case State::Waiting: return fmt::format("waiting on channel {}", serialOf(view.channel));
    case State::Moving: return "being scheduled";
    case State::Passive: return "ended, with subagents left";
    case State::Dead: break;
    }
    return "dead";
}

std::string CommandContext::agentText(std::uint32_t agent) const {
    const TaskIdentity task = debugger.runtime().taskAt(agent).value_or(TaskIdentity{});
    return fmt::format("{} ({})", task.serial,
                       task.procedure != nullptr ? task.procedure->name : "?");
}

std::string CommandContext::lineText(SourceLine line) const {
    return printable(program().lines.placeOf(line));
}

std::string CommandContext::siteText(Site site) const {
    return printable(program().lines.placeAt(site));
}

void CommandContext::showInstruction() const {
    const CpuView view = cpusOf(debugger).at(cpu);
    if (view.activity == CpuView::Activity::Free)
        return say("CPU {} has no process", cpu);
    const std::optional<CodeLine> line = instructionAt(debugger, cpu, view.pc);
    say("CPU {} => {}: {}", cpu, addressText(view.pc), line ? line->text : "(no memory)");
    if (!view.line || view.agent != 0)
        return;
    const std::optional<std::string_view> text = program().textOf(*view.line);
    say("{}{}{}", lineText(*view.line), text ? ": " : "", trimmed(text.value_or("")));
}

void CommandContext::showAgent(const AgentView& view) const {
    const std::string who =
        fmt::format("{} {} ({}), {}", language().task, view.serial, view.name, stateText(view));
    const std::optional<SourceLine> line = program().lines.lineAt(view.site);
    if (view.state >= AgentView::State::Passive || !line)
        return say("{}", who);
    say("{}: {}", lineText(*line), who);
    if (const std::optional<std::string_view> text = program().textOf(*line))
        say("{:<6}{}", line->line, *text);
}

void CommandContext::showFocus() const {
    if (const std::optional<AgentView> view = findAgent(agentSerial))
        showAgent(*view);
    else
        showInstruction();
}

} // namespace multimax::lab::monitor
