#include "lab/monitor/session.hpp"

#include "compiler/joyce/listing.hpp"
#include "support/errors.hpp"
#include "support/numbers.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <charconv>

namespace multimax::lab::monitor {
namespace {

constexpr std::string_view blanks = " \t\r";
constexpr std::size_t mostRows = 40;

bool isNumeral(std::string_view text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

std::optional<double> timeIn(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, double>, 5> units = {
        {{"ns", 1e-3}, {"us", 1}, {"µs", 1}, {"ms", 1e3}, {"s", 1e6}}};
    double number = 0;
    const auto [end, error] = fromChars(text.data(), text.data() + text.size(), number);
    if (error == std::errc() && std::isfinite(number))
        for (const auto& [unit, microseconds] : units)
            if (trimmed(text.substr(end - text.data())) == unit)
                return number * microseconds;
    return std::nullopt;
}

} // namespace

std::string_view takeWord(std::string_view& text) {
    text = trimmed(text);
    const std::string_view word = text.substr(0, text.find_first_of(blanks));
    text = trimmed(text.substr(word.size()));
    return word;
}

std::uint32_t countIn(std::string_view text, std::string_view what) {
    std::uint32_t number = 0;
    if (!isNumeral(text) ||
        std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc())
        throw InputError(fmt::format("expected {}, not '{}'", what, text));
    return number;
}

bool looksLikeTime(std::string_view text) {
    return timeIn(text).has_value();
}

double microsecondsIn(std::string_view text) {
    if (const std::optional<double> time = text == "0" ? 0 : timeIn(text))
        return *time;
    throw InputError(
        fmt::format("expected a time with its unit, as in 250us, 1.5ms or 2s, not '{}'", text));
}

void requireNoArgument(std::string_view text) {
    if (!text.empty())
        throw InputError(fmt::format("this command takes no argument, but '{}' follows it", text));
}

std::string suggestion(std::string_view name, const std::vector<std::string>& candidates) {
    const std::optional<std::string> near = nearestName(name, candidates);
    return near ? fmt::format("; did you mean '{}'?", *near) : "";
}

std::string rangesText(const std::vector<unsigned>& numbers) {
    std::string text;
    for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
        while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1)
            ++last;
        text += fmt::format("{}{}", first == 0 ? "" : ", ", numbers[first]);
        if (last > first)
            text += fmt::format("-{}", numbers[last]);
    }
    return text;
}

BoundedList::BoundedList(const Session& session, std::string_view argument)
    : session_(session), most_(argument == "all" ? SIZE_MAX : mostRows) {
    if (!argument.empty() && argument != "all")
        throw InputError(fmt::format("expected 'all' or nothing, not '{}'", argument));
}

void BoundedList::finish(std::string_view ifEmpty) const {
    if (rows_ == 0)
        session_.say("{}", ifEmpty);
    if (rows_ > most_)
        session_.say("... and {} more; add 'all' to see them", rows_ - most_);
}

const joyce::Program& Session::program() const {
    if (debugger.joyce() == nullptr)
        throw InputError("this is an assembly program, and only Joyce programs have that");
    return debugger.joyce()->program;
}

KernelView Session::kernel() const {
    program();
    if (const std::optional<KernelView> view = debugger.run().job.kernel())
        return *view;
    throw InputError("the program has ended; go back with 'reverse-step', 'goto TIME' or 'run'");
}

std::optional<AgentView> Session::findAgent(std::uint64_t serial) const {
    for (AgentView& view : agentsOf(debugger))
        if (view.serial == serial)
            return std::move(view);
    return std::nullopt;
}

AgentView Session::agent() const {
    kernel();
    if (const std::optional<AgentView> view = findAgent(agentSerial))
        return *view;
    throw InputError("no agent is selected; 'step' goes to one, and 'agent N' chooses one");
}

std::uint64_t Session::serialOf(std::uint32_t agentOrChannel) const {
    const std::optional<KernelView> view = debugger.run().job.kernel();
    const KernelView::Record* record = view ? view->recordContaining(agentOrChannel) : nullptr;
    return record != nullptr ? record->serial : 0;
}

const ns32000::Registers& Session::registers() const {
    return debugger.machine().processor(cpu).cpu.registers;
}

void Session::focusOnCpu(unsigned number) {
    cpu = number;
    agentSerial = serialOf(debugger.track(number).agent);
    agentHasEnded = false;
    nextListed.reset();
}

std::uint32_t Session::fileNamed(std::string_view name) const {
    const std::vector<std::string>& files = program().files;
    std::vector<std::string> shortNames;
    shortNames.reserve(files.size());
    for (const std::string& file : files)
        shortNames.push_back(file.substr(file.find_last_of("/:") + 1));
    for (const bool inFull : {true, false})
        for (std::uint32_t n = 0; n < files.size(); ++n)
            if (inFull ? files[n] == name
                       : shortNames[n] == name || shortNames[n] == fmt::format("{}.joyce", name) ||
                             files[n].ends_with(fmt::format("/{}", name)))
                return n;
    throw InputError(
        fmt::format("the program has no file '{}'{}", name, suggestion(name, shortNames)));
}

std::optional<SourcePlace> Session::sourcePlace(std::string_view text) const {
    if (const std::size_t colon = text.rfind(':'); colon != std::string_view::npos)
        return SourcePlace{fileNamed(text.substr(0, colon)),
                           countIn(text.substr(colon + 1), "a line number")};
    if (isNumeral(text)) {
        const joyce::Program& code = program();
        const std::optional<AgentView> view = findAgent(agentSerial);
        return SourcePlace{nextListed ? nextListed->file
                                      : code.lineAt(view ? view->site : code.initialAgent).file,
                           countIn(text, "a line number")};
    }
    if (debugger.joyce() != nullptr) {
        for (const joyce::AgentInfo& procedure : program().agents) {
            if (lowerCase(procedure.name) != lowerCase(text))
                continue;
            const joyce::LineEntry& first = program().lineAt(
                procedure.address + debugger.run().job.image()->symbol("bytes_agent"));
            return SourcePlace{first.file, first.line};
        }
    }
    return std::nullopt;
}

std::string Session::addressText(std::uint32_t address) const {
    const std::string name = nameOfAddress(debugger, address);
    return fmt::format("{:#x}{}", address, name.empty() ? "" : " <" + name + ">");
}

std::string Session::timeText(Clock clock) const {
    return fmt::format("{:.2f} us", debugger.timeOf(clock));
}

std::string Session::stateText(const AgentView& view) const {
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

std::vector<std::string_view> Session::sourceOf(std::uint32_t file) const {
    const std::vector<std::string>& sources = debugger.joyce()->sources;
    return file < sources.size() ? splitLines(sources[file]) : std::vector<std::string_view>();
}

void Session::showInstruction() const {
    const CpuView view = cpusOf(debugger).at(cpu);
    if (view.activity == CpuView::Activity::Free)
        return say("CPU {} has no process", cpu);
    const std::optional<CodeLine> line = instructionAt(debugger, cpu, view.pc);
    say("CPU {} => {}: {}", cpu, addressText(view.pc), line ? line->text : "(no memory)");
}

// The rows of the compiler's listing, which begin with their address in a column of their own.
void Session::showOperations(std::uint32_t site, unsigned before, unsigned after) const {
    constexpr std::size_t addressColumns = 10;
    const std::string text = joyce::listing(*debugger.joyce());
    const std::vector<std::string_view> rows = splitLines(text);
    const std::size_t here =
        std::ranges::find_if(rows,
                             [&](std::string_view row) {
                                 return trimmed(row.substr(0, addressColumns)) ==
                                        std::to_string(site);
                             }) -
        rows.begin();
    for (std::size_t n = here - std::min<std::size_t>(here, before);
         n <= here + after && n < rows.size(); ++n)
        say("{}{}", n == here ? "=> " : "   ", rows[n]);
}

void Session::showAgent(const AgentView& view) const {
    if (view.state >= AgentView::State::Passive)
        return say("agent {} ({}), {}", view.serial, view.name, stateText(view));
    const joyce::LineEntry& entry = program().lineAt(view.site);
    say("{}:{}: agent {} ({}), {}", program().files[entry.file], entry.line, view.serial, view.name,
        stateText(view));
    if (const std::vector<std::string_view> lines = sourceOf(entry.file);
        entry.line - 1 < lines.size())
        say("{:<6}{}", entry.line, lines[entry.line - 1]);
}

void Session::showFocus() const {
    if (const std::optional<AgentView> view = findAgent(agentSerial))
        showAgent(*view);
    else
        showInstruction();
}

} // namespace multimax::lab::monitor
