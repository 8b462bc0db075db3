// Changing a register, a variable or memory.
#include "lab/monitor/commands/commands.hpp"
#include "lab/monitor/commands/expression.hpp"
#include "lab/monitor/commands/formats.hpp"

#include <bit>
#include <cfloat>
#include <cmath>

namespace multimax::lab::monitor {
namespace {

// How a value is stored where the language gives it no type.
struct Storage {
    unsigned bytes = 4;
    bool isReal = false;
};

struct Assignment {
    std::string target;
    std::string_view source;
    std::optional<Storage> storage{}; // if one was asked for
};

Storage storageOfLetters(std::string_view letters) {
    constexpr std::pair<std::string_view, Storage> all[] = {
        {"b", {1}},        {"h", {2}},        {"w", {4}},        {"g", {8}},       {"f", {4, true}},
        {"fw", {4, true}}, {"wf", {4, true}}, {"fg", {8, true}}, {"gf", {8, true}}};
    for (const auto& [name, storage] : all)
        if (name == letters)
            return storage;
    throw InputError(fmt::format("'{}' is no size; see 'help set'", letters));
}

// C's types, with the sizes that they have on the NS32000.
std::optional<Storage> storageOfType(std::string_view type) {
    constexpr std::pair<std::string_view, Storage> all[] = {
        {"char", {1}},      {"short", {2}},    {"int", {4}},         {"long", {4}},
        {"long long", {8}}, {"unsigned", {4}}, {"float", {4, true}}, {"double", {8, true}}};
    if (std::string_view rest = type; takeWord(rest).ends_with("signed") && !rest.empty())
        type = rest;
    for (const auto& [name, storage] : all)
        if (name == trimmed(type))
            return storage;
    return std::nullopt;
}

// Turns {TYPE}ADDRESS and *(TYPE *)ADDRESS into *ADDRESS.
void takeCast(Assignment& assignment) {
    const std::string& target = assignment.target;
    const bool inBraces = target.starts_with('{');
    const std::size_t end = target.find(inBraces ? '}' : ')');
    if ((!inBraces && !target.starts_with("*(")) || end == std::string::npos)
        return;
    const std::size_t start = inBraces ? 1 : 2;
    std::string_view type = trimmed(std::string_view(target).substr(start, end - start));
    if (!inBraces && !type.ends_with('*'))
        return;
    type.remove_suffix(inBraces ? 0 : 1);
    assignment.storage = storageOfType(type);
    if (!assignment.storage)
        throw InputError(
            fmt::format("'{}' is not char, short, int, long, float or double", trimmed(type)));
    assignment.target = "*" + target.substr(end + 1);
}

// The first = outside brackets and character constants.
std::size_t assignmentSign(std::string_view text) {
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] == '\'' && at + 2 < text.size() && text[at + 2] == '\'')
            at += 2;
        else if (text[at] == '(' || text[at] == '[')
            ++depth;
        else if (text[at] == ')' || text[at] == ']')
            --depth;
        else if (text[at] == '=' && depth == 0)
            return at;
    }
    throw InputError("expected an assignment, as in 'set x = 1' or 'set $r0 = 1'");
}

Assignment assignmentIn(std::string_view text) {
    std::optional<Storage> storage;
    if (text.starts_with('/'))
        storage = storageOfLetters(takeWord(text).substr(1));
    const std::size_t sign = assignmentSign(text);
    std::string_view target = text.substr(0, sign);
    target.remove_suffix(target.ends_with(':') ? 1 : 0);
    std::string_view rest = target;
    if (const std::string_view word = takeWord(rest);
        (word == "var" || word == "variable") && !rest.empty())
        target = rest;
    Assignment assignment{std::string(trimmed(target)), trimmed(text.substr(sign + 1)), storage};
    takeCast(assignment);
    return assignment;
}

// An integer may be signed or unsigned.
std::uint64_t bitsOf(const Value& value, Storage storage) {
    if (storage.isReal && storage.bytes == 8)
        return std::bit_cast<std::uint64_t>(value.asReal());
    if (storage.isReal) {
        if (std::abs(value.asReal()) > FLT_MAX)
            throw InputError(fmt::format("{} does not fit a real of 32 bits", value.asReal()));
        return std::bit_cast<std::uint32_t>(static_cast<float>(value.asReal()));
    }
    if (value.scalar().real)
        throw InputError("an integer is needed here; 'set/f' and 'set/fg' store a real's bits");
    if (storage.bytes == 8)
        return value.number;
    const std::int64_t span = std::int64_t{1} << 8 * storage.bytes;
    if (value.number < -span / 2 || value.number >= span)
        throw InputError(
            fmt::format("{} does not fit in {} bits", value.number, 8 * storage.bytes));
    return value.number & (span - 1);
}

// These three return the new value as text. This one gives none if the target is no register.
std::optional<std::string> assignRegister(CommandContext& context, const Assignment& assignment,
                                          const Value& value) {
    const std::string name = lowerCase(assignment.target);
    ns32000::Registers registers = context.registers();
    const auto checked = [&](unsigned bytes) {
        const Storage storage = assignment.storage.value_or(Storage{bytes});
        if (storage.bytes != bytes)
            throw InputError(fmt::format("{} has {} bits", name, 8 * bytes));
        return static_cast<std::uint32_t>(bitsOf(value, storage));
    };
    const std::size_t general =
        std::ranges::find(registerNames, name.substr(1)) - registerNames.begin();
    const bool isFloat = name.size() == 3 && name[1] == 'f' && name[2] >= '0' && name[2] <= '7';
    const unsigned floatBytes = assignment.storage.value_or(Storage{}).bytes;
    if (general < registerNames.size()) {
        registers.r.at(general) = checked(4);
    } else if (name == "$psr" || name == "$mod") {
        (name == "$psr" ? registers.psr : registers.mod) = static_cast<std::uint16_t>(checked(2));
    } else if (name == "$fsr") {
        registers.fsr = checked(2);
    } else if (isFloat) {
        const auto number = static_cast<unsigned>(name[2] - '0');
        if (floatBytes < 4 || (floatBytes == 8 && number % 2 != 0))
            throw InputError("a float register has 32 bits, and a long real begins in an even one");
        const std::uint64_t bits = bitsOf(value, {floatBytes, true});
        for (unsigned half = 0; half < floatBytes / 4; ++half)
            registers.f.at(number + half) = static_cast<std::uint32_t>(bits >> 32 * half);
    } else {
        return std::nullopt;
    }
    context.debugger.setRegisters(context.cpu, registers);
    return isFloat && floatBytes == 8 ? fmt::format("{}", value.asReal())
                                      : rulesOf(context)->textOf(evaluate(context, name));
}

void appendBytes(std::vector<std::uint8_t>& bytes, std::uint64_t bits, unsigned count) {
    for (unsigned n = 0; n < count; ++n)
        bytes.push_back(static_cast<std::uint8_t>(bits >> 8 * n));
}

std::string assignMemory(CommandContext& context, std::uint32_t address, Storage storage,
                         const Value& value) {
    const std::uint64_t bits = bitsOf(value, storage);
    std::vector<std::uint8_t> bytes;
    appendBytes(bytes, bits, storage.bytes);
    context.debugger.setMemory(context.cpu, address, bytes);
    return formatted(context, bits, storage.bytes,
                     storage.isReal     ? 'f'
                     : value.number < 0 ? 'd'
                                        : 'u');
}

std::string assignVariable(CommandContext& context, const Variable& variable, const Value& value) {
    std::vector<std::uint8_t> bytes;
    for (const std::uint32_t word : rulesOf(context)->assigned(variable, value))
        appendBytes(bytes, word, 4);
    context.debugger.setMemory(context.cpu, variable.address, bytes);
    return context.program().variablesIn(context.scope())->textOf(variable);
}

std::string assign(CommandContext& context, const Assignment& assignment) {
    const std::string& target = assignment.target;
    const Value value = evaluate(context, assignment.source);
    const Storage storage = assignment.storage.value_or(Storage{});
    if (target.starts_with('$'))
        if (const std::optional<std::string> text = assignRegister(context, assignment, value))
            return *text;
    if (target.starts_with('*')) {
        const auto address = bitsOf(evaluatePlace(context, target.substr(1)), {});
        return assignMemory(context, static_cast<std::uint32_t>(address), storage, value);
    }
    const Value place = evaluate(context, target);
    if (place.variable && assignment.storage)
        throw InputError(target + " has a type of its own, and takes no size");
    if (place.variable)
        return assignVariable(context, *place.variable, value);

    const Executable& executable = context.debugger.executable();
    const Symbol* label = executable.findSymbol(target.substr(target.starts_with('$') ? 1 : 0));
    if (label == nullptr || !place.isAddress)
        throw InputError(fmt::format(
            "'{}' is no variable, register or label; for memory, 'set *ADDRESS = ...'", target));
    const Symbol* next = executable.labelAt(label->value + storage.bytes - 1);
    if (!assignment.storage && next != nullptr && next->value > label->value)
        throw InputError(
            fmt::format("a word at {0} would overwrite {1}; give a size, as in 'set/b {0} = ...'",
                        target, next->name));
    return assignMemory(context, label->value, storage, value);
}

} // namespace

void setValue(CommandContext& context, std::string_view argument) {
    const Assignment assignment = assignmentIn(argument);
    const bool hadFuture = context.debugger.furthest() > context.debugger.now().clock;
    context.say("{} = {}", assignment.target, assign(context, assignment));
    if (hadFuture)
        context.say("What the run did after this moment is forgotten.");
}

} // namespace multimax::lab::monitor
