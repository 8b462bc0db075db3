// Showing values, memory, code, CPUs and caches.
#include "lab/monitor/commands.hpp"
#include "lab/monitor/expression.hpp"
#include "lab/monitor/formats.hpp"

#include "support/errors.hpp"

namespace multimax::lab::monitor {
namespace {

constexpr std::uint32_t mostExamined = 4096;

std::string cpusText(std::uint64_t mask) {
    std::vector<unsigned> numbers;
    for (; mask != 0; mask &= mask - 1)
        numbers.push_back(std::countr_zero(mask));
    return numbers.empty() ? "no CPU"
                           : (numbers.size() == 1 ? "CPU " : "CPUs ") + rangesText(numbers);
}

std::string physicalText(const Session& session, unsigned cpu, hardware::PhysicalAddress address) {
    const std::optional<std::uint32_t> seen = virtualAddressOf(session.debugger, cpu, address);
    return seen ? session.addressText(*seen) : fmt::format("physical address {:#x}", address);
}

InputError noMemoryAt(std::uint32_t address) {
    return InputError(fmt::format("there is no memory at {:#x} at this time", address));
}

// Each of these three returns the address after what it has shown.
std::uint32_t showCodeLine(const Session& session, std::uint32_t address) {
    const std::optional<CodeLine> line = instructionAt(session.debugger, session.cpu, address);
    if (!line)
        throw noMemoryAt(address);
    session.say("{} {:<32} {}", address == session.registers().r[ns32000::Pc] ? "=>" : "  ",
                session.addressText(address) + ":", line->text);
    return address + line->length;
}

std::uint32_t showString(const Session& session, std::uint32_t address) {
    constexpr std::uint32_t longest = 200;
    const std::vector<std::uint8_t> bytes =
        bytesAt(session.debugger, session.cpu, address, longest);
    if (bytes.empty())
        throw noMemoryAt(address);
    std::string text;
    std::uint32_t length = 0;
    while (length < bytes.size() && bytes[length] != 0)
        text += characterText(bytes[length++]);
    session.say("{}: \"{}\"{}", session.addressText(address), text, length == longest ? "..." : "");
    return address + std::min(length + 1, longest);
}

std::uint32_t showRow(const Session& session, std::uint32_t address, unsigned count,
                      unsigned size) {
    const std::vector<std::uint8_t> bytes =
        bytesAt(session.debugger, session.cpu, address, count * size);
    std::string row;
    for (std::size_t at = 0; at + size <= bytes.size(); at += size) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, &bytes[at], size);
        row += "  " + formatted(session, bits, size, session.examineFormat);
    }
    if (!row.empty())
        session.say("{}:{}", session.addressText(address), row);
    if (bytes.size() < std::size_t{count} * size)
        throw noMemoryAt(address + static_cast<std::uint32_t>(bytes.size()));
    return address + count * size;
}

// From the label at or before the address, or the address itself, to the next label.
std::pair<std::uint32_t, std::uint32_t> routineAround(const Executable& executable,
                                                      std::uint32_t address) {
    constexpr std::uint32_t unlabelledBytes = 32;
    for (const Section& section : executable.sections) {
        if (address - section.address >= section.size)
            continue;
        std::pair range(section.address, section.address + section.size);
        for (const Symbol& symbol : executable.symbols) {
            if (symbol.isAddress && symbol.value <= address)
                range.first = std::max(range.first, symbol.value);
            else if (symbol.isAddress)
                range.second = std::min(range.second, symbol.value);
        }
        return range;
    }
    return {address, address + unlabelledBytes};
}

} // namespace

std::string transactionText(const Session& session, const BusTransaction& transaction) {
    constexpr std::array verbs = {"reads", "writes", "interlocks", "uses the control card at"};
    const hardware::TimeBase& time = session.debugger.machine().time;
    std::string text = fmt::format("CPU {} {} {} in {:.2f} us", transaction.cpu,
                                   verbs.at(static_cast<std::size_t>(transaction.kind)),
                                   physicalText(session, transaction.cpu, transaction.address),
                                   time.microseconds(transaction.done - transaction.requested));
    if (transaction.delay != 0)
        text += fmt::format(", {:.2f} of them waiting", time.microseconds(transaction.delay));
    if (transaction.invalidated != 0)
        text += "; the line is invalidated in " + cpusText(transaction.invalidated);
    return text;
}

void printValue(Session& session, std::string_view argument) {
    const std::string_view format = argument.starts_with('/') ? takeWord(argument).substr(1) : "";
    if (format.size() > 1)
        throw InputError("a format is one letter, as in 'print/x $r0'");
    const Value value = evaluate(session, argument);
    session.say("{} = {}", argument,
                format.empty() ? rulesOf(session)->textOf(value)
                               : formatted(session, value, format[0]));
}

void addDisplay(Session& session, std::string_view argument) {
    printValue(session, argument);
    session.displays.emplace_back(argument);
}

void removeDisplays(Session& session, std::string_view argument) {
    if (argument.empty())
        session.displays.clear();
    else if (std::erase(session.displays, argument) == 0)
        throw InputError(fmt::format("'{}' is not on display", argument));
}

void examineMemory(Session& session, std::string_view argument) {
    constexpr std::string_view sizes = "bhwg", formats = "xduotcafis";
    std::uint32_t count = 1;
    bool sizeGiven = false;
    if (argument.starts_with('/')) {
        const std::string_view letters = takeWord(argument).substr(1);
        const std::size_t digits =
            std::min(letters.find_first_not_of("0123456789"), letters.size());
        count = digits == 0 ? 1 : countIn(letters.substr(0, digits), "a count");
        sizeGiven = letters.find_first_of(sizes) != std::string_view::npos;
        for (const char letter : letters.substr(digits)) {
            if (sizes.find(letter) != std::string_view::npos)
                session.examineSize = letter;
            else if (formats.find(letter) != std::string_view::npos)
                session.examineFormat = letter;
            else
                throw InputError(fmt::format("'{}' is no format or size; see 'help x'", letter));
        }
    }
    if (count > mostExamined)
        throw InputError(fmt::format("at most {} items are shown at a time", mostExamined));
    if (argument.empty() && session.nextExamined == 0)
        throw InputError("expected an address, as in 'x/4x $sp'");
    std::uint32_t& address = session.nextExamined;
    if (!argument.empty())
        address = evaluateAddress(session, argument);
    const char format = session.examineFormat;
    if (format == 'f' && !sizeGiven && !argument.empty() &&
        evaluatePlace(session, argument).variable)
        session.examineSize = 'g'; // the size of all Joyce's reals
    const unsigned size =
        format == 'c'   ? 1
        : format == 'a' ? 4
                        : std::max(1U << sizes.find(session.examineSize), format == 'f' ? 4U : 1U);
    while (count > 0) {
        const unsigned row = format == 'i' || format == 's' || format == 'a'
                                 ? 1
                                 : std::min(count, std::min(8U, 16 / size));
        address = format == 'i'   ? showCodeLine(session, address)
                  : format == 's' ? showString(session, address)
                                  : showRow(session, address, row, size);
        count -= row;
    }
}

void showDisassembly(Session& session, std::string_view argument) {
    constexpr unsigned mostLines = 60, linesBefore = 20;
    const std::size_t comma = argument.find(',');
    const std::uint32_t wanted = argument.empty()
                                     ? session.registers().r[ns32000::Pc]
                                     : evaluateAddress(session, argument.substr(0, comma));
    std::uint32_t address = 0, end = 0;
    std::tie(address, end) = routineAround(session.debugger.executable(), wanted);
    // Data among the code can put a routine's later instructions out of step.
    std::vector<std::uint32_t> starts;
    while (address < wanted) {
        starts.push_back(address);
        const auto line = instructionAt(session.debugger, session.cpu, address);
        address += line ? line->length : 1;
    }
    address = address != wanted || starts.empty() || comma != std::string_view::npos
                  ? wanted
                  : starts[starts.size() - std::min<std::size_t>(starts.size(), linesBefore)];
    if (comma != std::string_view::npos) {
        const std::string_view last = trimmed(argument.substr(comma + 1));
        end = last.starts_with('+') ? wanted + evaluateAddress(session, last.substr(1))
                                    : evaluateAddress(session, last);
    }
    unsigned lines = 0;
    do
        address = showCodeLine(session, address);
    while (address < end && ++lines < mostLines);
    if (address < end)
        session.say("... 'x/{}i {:#x}' shows more", mostLines, address);
}

void showRegisters(Session& session, std::string_view argument) {
    while (!argument.empty()) {
        const std::string_view name = takeWord(argument);
        printValue(session, fmt::format("{}{}", name.starts_with('$') ? "" : "$", name));
        if (argument.empty())
            return;
    }
    const ns32000::Registers& registers = session.registers();
    session.say("CPU {}", session.cpu);
    for (std::size_t n = 0; n < registerNames.size(); ++n) {
        const std::string name = nameOfAddress(session.debugger, registers.r[n]);
        session.say("{:<4} {:#010x} {:>11}{}", registerNames[n], registers.r[n],
                    static_cast<std::int32_t>(registers.r[n]),
                    name.empty() ? "" : "  <" + name + ">");
    }
    constexpr std::string_view flagLetters = "CTL  FZNUSPI";
    std::string flags;
    for (std::size_t bit = 0; bit < flagLetters.size(); ++bit)
        if ((registers.psr >> bit & 1) != 0)
            flags += flagLetters[bit];
    session.say("psr  {:#06x} [{}]   mod {:#06x}   fsr {:#06x}", registers.psr, flags,
                registers.mod, registers.fsr);
    for (std::size_t n = 0; n < registers.f.size(); n += 2)
        session.say("f{}   {:#010x}   f{} {:#010x}   as a long {}", n, registers.f[n], n + 1,
                    registers.f[n + 1],
                    std::bit_cast<double>(std::array{registers.f[n], registers.f[n + 1]}));
}

void showCpus(Session& session, std::string_view argument) {
    using Doing = CpuView::Activity;
    requireNoArgument(argument);
    std::vector<unsigned> unused;
    for (const CpuView& view : cpusOf(session.debugger)) {
        if (view.activity == Doing::Free) {
            unused.push_back(view.number);
            continue;
        }
        std::string doing = view.activity == Doing::Idle     ? "idle"
                            : view.activity == Doing::Kernel ? "in the kernel"
                                                             : "running";
        if (view.activity == Doing::AwaitingLock)
            doing = "waiting for " + session.addressText(view.awaitedLock);
        if (view.line && view.agent != 0)
            doing +=
                fmt::format("{} agent {} ({}) at {}:{}", view.awaitedLock != 0 ? " in" : "",
                            session.serialOf(view.agent), session.kernel().agentName(view.agent),
                            session.program().files[view.line->file], view.line->line);
        session.say("{} CPU {:<2} process {:<2} {:<30} {}", view.number == session.cpu ? '*' : ' ',
                    view.number, view.process, session.addressText(view.pc), doing);
    }
    if (!unused.empty())
        session.say("  with no process: {}", rangesText(unused));
}

void showCacheLine(Session& session, std::string_view argument) {
    const Debugger& debugger = session.debugger;
    const hardware::Machine& machine = debugger.machine();
    if (argument.empty())
        throw InputError("expected an address, a symbol or a variable, as in 'info cache $sp'");
    const std::uint32_t lineBytes = machine.settings.lineBytes;
    const std::uint32_t wanted = evaluateAddress(session, argument);
    const std::uint32_t first = wanted / lineBytes * lineBytes;
    const umax::AddressSpace* space = debugger.spaceOf(session.cpu);
    const auto physical = space != nullptr ? space->translate(first) : std::nullopt;
    if (!physical)
        throw noMemoryAt(wanted);
    session.say("The line of {} bytes at {:#x} (physical {:#x}) is cached by {}.", lineBytes, first,
                *physical, cpusText(machine.memory.sharers[*physical / lineBytes]));
    for (std::uint32_t offset = 0; offset < lineBytes; offset += 4)
        session.say("  {:#010x}  at {}", machine.peek(*physical + offset),
                    session.addressText(first + offset));
    const Invalidation* last = debugger.lastInvalidation(*physical);
    if (last == nullptr)
        return session.say("No write has invalidated it.");
    session.say("Last invalidated by CPU {} at {}, in {}, by a write to {}", last->cpu,
                session.timeText(last->clock), cpusText(last->losers),
                session.addressText(first + last->address % lineBytes));
    session.say(
        "  from {}{}; invalidating writes so far: {}", session.addressText(last->instruction),
        last->site ? " for " + debugger.debugInfo().lines.placeAt(*last->site) : "", last->count);
}

void showTime(Session& session, std::string_view argument) {
    requireNoArgument(argument);
    const Debugger& debugger = session.debugger;
    session.say("It is {} from the program's start; the run has been seen from {} to {}.",
                session.timeText(debugger.now().clock), session.timeText(debugger.beginning()),
                session.timeText(debugger.furthest()));
    session.say("{} snapshots take {} of at most {} MB.", debugger.history().size(),
                debugger.history().bytes() >> 20, debugger.history().budget() >> 20);
}

void showStatistics(Session& session, std::string_view argument) {
    requireNoArgument(argument);
    session.print(summary(session.debugger.run().statistics()));
}

void showOutput(Session& session, std::string_view argument) {
    constexpr std::size_t mostBytes = 4000;
    std::string_view text = session.debugger.output();
    if (argument != "all")
        requireNoArgument(argument);
    if (text.empty())
        return session.say("The program has written nothing so far.");
    if (argument.empty() && text.size() > mostBytes) {
        session.say("The last {} of {} bytes; add 'all' to see the rest:", mostBytes, text.size());
        text.remove_prefix(text.size() - mostBytes);
    }
    session.say("{}", text.substr(0, text.size() - (text.ends_with('\n') ? 1 : 0)));
}

void showSymbols(Session& session, std::string_view argument) {
    const bool all = argument == "all" || argument.ends_with(" all");
    const std::string_view part = trimmed(argument.substr(0, argument.size() - (all ? 3 : 0)));
    std::vector<Symbol> symbols = session.debugger.executable().symbols;
    std::ranges::stable_sort(symbols, {}, &Symbol::value);
    BoundedList list(session, all ? "all" : "");
    for (const Symbol& symbol : symbols)
        if (symbol.isAddress && symbol.name.find(part) != std::string::npos && list.admit())
            session.say("{:#010x}  {}", symbol.value, symbol.name);
    list.finish("No label has that in its name.");
}

void selectCpu(Session& session, std::string_view argument) {
    if (!argument.empty()) {
        const std::uint32_t number = countIn(argument, "a CPU's number");
        if (number >= session.debugger.machine().cpuCount())
            throw InputError(fmt::format("the CPUs are numbered from 0 to {}",
                                         session.debugger.machine().cpuCount() - 1));
        session.focusOnCpu(number);
    }
    session.showInstruction();
    if (session.agentSerial != 0)
        session.showFocus();
}

} // namespace multimax::lab::monitor
