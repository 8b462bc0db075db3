// Showing values, memory, code, CPUs and caches.
#include "lab/monitor/commands/commands.hpp"
#include "lab/monitor/commands/expression.hpp"
#include "lab/monitor/commands/formats.hpp"

#include <cstring>

namespace multimax::lab::monitor {
namespace {

constexpr std::uint32_t mostExamined = 4096;

std::string physicalText(const CommandContext& context, unsigned cpu,
                         hardware::PhysicalAddress address) {
    const std::optional<std::uint32_t> seen = virtualAddressOf(context.debugger, cpu, address);
    return seen ? context.addressText(*seen) : fmt::format("physical address {:#x}", address);
}

InputError noMemoryAt(std::uint32_t address) {
    return InputError(fmt::format("there is no memory at {:#x} at this time", address));
}

// Each of these three returns the address after what it has shown.
std::uint32_t showCodeLine(const CommandContext& context, std::uint32_t address) {
    const std::optional<CodeLine> line = instructionAt(context.debugger, context.cpu, address);
    if (!line)
        throw noMemoryAt(address);
    context.say("{} {:<32} {}", address == context.registers().r[ns32000::Pc] ? "=>" : "  ",
                context.addressText(address) + ":", line->text);
    return address + line->length;
}

std::uint32_t showString(const CommandContext& context, std::uint32_t address) {
    constexpr std::uint32_t longest = 200;
    const std::vector<std::uint8_t> bytes =
        bytesAt(context.debugger, context.cpu, address, longest);
    if (bytes.empty())
        throw noMemoryAt(address);
    std::string text;
    std::uint32_t length = 0;
    while (length < bytes.size() && bytes[length] != 0)
        text += characterText(bytes[length++]);
    context.say("{}: \"{}\"{}", context.addressText(address), text, length == longest ? "..." : "");
    return address + std::min(length + 1, longest);
}

std::uint32_t showRow(const CommandContext& context, std::uint32_t address, unsigned count,
                      unsigned size) {
    const std::vector<std::uint8_t> bytes =
        bytesAt(context.debugger, context.cpu, address, count * size);
    std::string row;
    for (std::size_t at = 0; at + size <= bytes.size(); at += size) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, &bytes[at], size);
        row += "  " + formatted(context, bits, size, context.examineFormat);
    }
    if (!row.empty())
        context.say("{}:{}", context.addressText(address), row);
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

std::string cpusText(std::uint64_t mask) {
    std::vector<std::uint64_t> numbers;
    for (; mask != 0; mask &= mask - 1)
        numbers.push_back(std::countr_zero(mask));
    return numbers.empty() ? "no CPU"
                           : (numbers.size() == 1 ? "CPU " : "CPUs ") + rangesText(numbers, ", ");
}

std::string transactionText(const CommandContext& context, const BusTransaction& transaction) {
    constexpr std::array verbs = {"reads", "writes", "interlocks", "uses the control card at"};
    const hardware::TimeBase& time = context.debugger.machine().time;
    std::string text = fmt::format("CPU {} {} {} in {:.2f} us", transaction.cpu,
                                   verbs.at(static_cast<std::size_t>(transaction.kind)),
                                   physicalText(context, transaction.cpu, transaction.address),
                                   time.microseconds(transaction.done - transaction.requested));
    if (transaction.delay != 0)
        text += fmt::format(", {:.2f} of them waiting", time.microseconds(transaction.delay));
    if (transaction.invalidated != 0)
        text += "; the line is invalidated in " + cpusText(transaction.invalidated);
    return text;
}

void printValue(CommandContext& context, std::string_view argument) {
    const std::string_view format = argument.starts_with('/') ? takeWord(argument).substr(1) : "";
    if (format.size() > 1)
        throw InputError("a format is one letter, as in 'print/x $r0'");
    const Value value = evaluate(context, argument);
    context.say("{} = {}", argument,
                format.empty() ? rulesOf(context)->textOf(value)
                               : formatted(context, value, format[0]));
}

void addDisplay(CommandContext& context, std::string_view argument) {
    printValue(context, argument);
    context.displays.emplace_back(argument);
}

void removeDisplays(CommandContext& context, std::string_view argument) {
    if (argument.empty())
        context.displays.clear();
    else if (std::erase(context.displays, argument) == 0)
        throw InputError(fmt::format("'{}' is not on display", argument));
}

void examineMemory(CommandContext& context, std::string_view argument) {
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
                context.examineSize = letter;
            else if (formats.find(letter) != std::string_view::npos)
                context.examineFormat = letter;
            else
                throw InputError(fmt::format("'{}' is no format or size; see 'help x'", letter));
        }
    }
    if (count > mostExamined)
        throw InputError(fmt::format("at most {} items are shown at a time", mostExamined));
    if (argument.empty() && context.nextExamined == 0)
        throw InputError("expected an address, as in 'x/4x $sp'");
    std::uint32_t& address = context.nextExamined;
    if (!argument.empty())
        address = evaluateAddress(context, argument);
    const char format = context.examineFormat;
    if (format == 'f' && !sizeGiven && !argument.empty() &&
        evaluatePlace(context, argument).variable)
        context.examineSize = 'g'; // a language's reals are long
    const unsigned size =
        format == 'c'   ? 1
        : format == 'a' ? 4
                        : std::max(1U << sizes.find(context.examineSize), format == 'f' ? 4U : 1U);
    while (count > 0) {
        const unsigned row = format == 'i' || format == 's' || format == 'a'
                                 ? 1
                                 : std::min(count, std::min(8U, 16 / size));
        address = format == 'i'   ? showCodeLine(context, address)
                  : format == 's' ? showString(context, address)
                                  : showRow(context, address, row, size);
        count -= row;
    }
}

void showDisassembly(CommandContext& context, std::string_view argument) {
    constexpr unsigned mostLines = 60, linesBefore = 20;
    const std::size_t comma = argument.find(',');
    const std::uint32_t wanted = argument.empty()
                                     ? context.registers().r[ns32000::Pc]
                                     : evaluateAddress(context, argument.substr(0, comma));
    std::uint32_t address = 0, end = 0;
    std::tie(address, end) = routineAround(context.debugger.executable(), wanted);
    // Data among the code can put a routine's later instructions out of step.
    std::vector<std::uint32_t> starts;
    while (address < wanted) {
        starts.push_back(address);
        const auto line = instructionAt(context.debugger, context.cpu, address);
        address += line ? line->length : 1;
    }
    address = address != wanted || starts.empty() || comma != std::string_view::npos
                  ? wanted
                  : starts[starts.size() - std::min<std::size_t>(starts.size(), linesBefore)];
    if (comma != std::string_view::npos) {
        const std::string_view last = trimmed(argument.substr(comma + 1));
        end = last.starts_with('+') ? wanted + evaluateAddress(context, last.substr(1))
                                    : evaluateAddress(context, last);
    }
    unsigned lines = 0;
    do
        address = showCodeLine(context, address);
    while (address < end && ++lines < mostLines);
    if (address < end)
        context.say("... 'x/{}i {:#x}' shows more", mostLines, address);
}

void showRegisters(CommandContext& context, std::string_view argument) {
    while (!argument.empty()) {
        const std::string_view name = takeWord(argument);
        printValue(context, fmt::format("{}{}", name.starts_with('$') ? "" : "$", name));
        if (argument.empty())
            return;
    }
    const ns32000::Registers& registers = context.registers();
    context.say("CPU {}", context.cpu);
    for (std::size_t n = 0; n < registerNames.size(); ++n) {
        const std::string name = nameOfAddress(context.debugger, registers.r[n]);
        context.say("{:<4} {:#010x} {:>11}{}", registerNames[n], registers.r[n],
                    static_cast<std::int32_t>(registers.r[n]),
                    name.empty() ? "" : "  <" + name + ">");
    }
    constexpr std::string_view flagLetters = "CTL  FZNUSPI";
    std::string flags;
    for (std::size_t bit = 0; bit < flagLetters.size(); ++bit)
        if ((registers.psr >> bit & 1) != 0)
            flags += flagLetters[bit];
    context.say("psr  {:#06x} [{}]   mod {:#06x}   fsr {:#06x}", registers.psr, flags,
                registers.mod, registers.fsr);
    for (std::size_t n = 0; n < registers.f.size(); n += 2)
        context.say("f{}   {:#010x}   f{} {:#010x}   as a long {}", n, registers.f[n], n + 1,
                    registers.f[n + 1],
                    std::bit_cast<double>(std::array{registers.f[n], registers.f[n + 1]}));
}

void showCpus(CommandContext& context, std::string_view argument) {
    using Doing = CpuView::Activity;
    requireNoArgument(argument);
    std::vector<std::uint64_t> unused;
    for (const CpuView& view : cpusOf(context.debugger)) {
        if (view.activity == Doing::Free) {
            unused.push_back(view.number);
            continue;
        }
        std::string doing = view.activity == Doing::Idle     ? "idle"
                            : view.activity == Doing::Kernel ? "in the kernel"
                                                             : "running";
        if (view.activity == Doing::AwaitingLock)
            doing = "waiting for " + context.addressText(view.awaitedLock);
        if (view.agent != 0)
            doing += fmt::format("{} {} {}", view.awaitedLock != 0 ? " in" : "",
                                 context.language().task, context.agentText(view.agent));
        if (view.line)
            doing += " at " + context.lineText(*view.line);
        if (const auto text =
                view.line && view.agent == 0 ? context.program().textOf(*view.line) : std::nullopt)
            doing += fmt::format(": {}", trimmed(*text));
        context.say("{} CPU {:<2} process {:<2} {:<30} {}", view.number == context.cpu ? '*' : ' ',
                    view.number, view.process, context.addressText(view.pc), doing);
    }
    if (!unused.empty())
        context.say("  with no process: {}", rangesText(unused, ", "));
}

void showCacheLine(CommandContext& context, std::string_view argument) {
    const Debugger& debugger = context.debugger;
    const hardware::Machine& machine = debugger.machine();
    if (argument.empty())
        throw InputError("expected an address, a symbol or a variable, as in 'info cache $sp'");
    const std::uint32_t lineBytes = machine.settings.lineBytes;
    const std::uint32_t wanted = evaluateAddress(context, argument);
    const std::uint32_t first = wanted / lineBytes * lineBytes;
    const umax::AddressSpace* space = debugger.spaceOf(context.cpu);
    const auto physical = space != nullptr ? space->translate(first) : std::nullopt;
    if (!physical)
        throw noMemoryAt(wanted);
    context.say("The line of {} bytes at {:#x} (physical {:#x}) is cached by {}.", lineBytes, first,
                *physical, cpusText(machine.memory.sharers[*physical / lineBytes]));
    for (std::uint32_t offset = 0; offset < lineBytes; offset += 4)
        context.say("  {:#010x}  at {}", machine.peek(*physical + offset),
                    context.addressText(first + offset));
    const Invalidation* last = debugger.lastInvalidation(*physical);
    if (last == nullptr)
        return context.say("No write has invalidated it.");
    context.say("Last invalidated by CPU {} at {}, in {}, by a write to {}", last->cpu,
                context.timeText(last->clock), cpusText(last->losers),
                context.addressText(first + last->address % lineBytes));
    context.say("  from {}{}; invalidating writes so far: {}",
                context.addressText(last->instruction),
                last->site ? " for " + context.siteText(*last->site) : "", last->count);
}

void showTime(CommandContext& context, std::string_view argument) {
    requireNoArgument(argument);
    const Debugger& debugger = context.debugger;
    context.say("It is {} from the program's start; the run has been seen from {} to {}.",
                context.timeText(debugger.now().clock), context.timeText(debugger.beginning()),
                context.timeText(debugger.furthest()));
    context.say("{} snapshots take {} of at most {} MB.", debugger.history().size(),
                debugger.history().bytes() >> 20, debugger.history().budget() >> 20);
    if (debugger.changeCount() != 0)
        context.say("Changes by 'set', which a replay makes again: {}", debugger.changeCount());
}

void showStatistics(CommandContext& context, std::string_view argument) {
    requireNoArgument(argument);
    context.print(summary(context.debugger.run().statistics()));
}

void showOutput(CommandContext& context, std::string_view argument) {
    constexpr std::size_t mostBytes = 4000;
    std::string_view text = context.debugger.output();
    if (argument != "all")
        requireNoArgument(argument);
    const std::uint64_t total = context.debugger.bytesOutput();
    if (total == 0)
        return context.say("The program has written nothing so far.");
    const bool isCut = argument.empty() && text.size() > mostBytes;
    text.remove_prefix(isCut ? text.size() - mostBytes : 0);
    if (text.size() < total)
        context.say("The last {} of {} bytes; {}:", text.size(), total,
                    isCut ? "add 'all' to see the rest" : "no more is kept");
    context.say("{}", text.substr(0, text.size() - (text.ends_with('\n') ? 1 : 0)));
}

void showSymbols(CommandContext& context, std::string_view argument) {
    const bool all = argument == "all" || argument.ends_with(" all");
    const std::string_view part = trimmed(argument.substr(0, argument.size() - (all ? 3 : 0)));
    std::vector<Symbol> symbols = context.debugger.executable().symbols;
    std::ranges::stable_sort(symbols, {}, &Symbol::value);
    BoundedList list(context, all ? "all" : "");
    for (const Symbol& symbol : symbols)
        if (symbol.isAddress && symbol.name.find(part) != std::string::npos && list.admit())
            context.say("{:#010x}  {}", symbol.value, symbol.name);
    list.finish("No label has that in its name.");
}

void selectCpu(CommandContext& context, std::string_view argument) {
    if (!argument.empty()) {
        const std::uint32_t number = countIn(argument, "a CPU's number");
        if (number >= context.debugger.machine().cpuCount())
            throw InputError(fmt::format("the CPUs are numbered from 0 to {}",
                                         context.debugger.machine().cpuCount() - 1));
        context.focusOnCpu(number);
    }
    context.showInstruction();
    if (context.findAgent(context.agentSerial))
        context.showFocus();
}

} // namespace multimax::lab::monitor
