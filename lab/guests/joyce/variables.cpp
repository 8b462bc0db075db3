#include "lab/guests/joyce/variables.hpp"

#include "compiler/joyce/operations.hpp"

#include <fmt/core.h>

#include <bit>

namespace multimax::lab {
namespace {

constexpr std::uint32_t shortestCountedRun = 10;

bool isPrintable(std::uint32_t code) {
    return code >= ' ' && code <= '~';
}

class ValueWriter {
public:
    ValueWriter(const JoyceVariables& variables, std::size_t mostValues,
                const Variables::ScalarText& scalarText)
        : variables_(variables), program_(variables.program), scalarText_(scalarText),
          isBrief_(mostValues == 1), valuesLeft_(mostValues) {}

    std::string textOf(const Variable& variable) {
        const joyce::TypeInfo& type = program_.types[variable.type];
        const bool isString = !scalarText_ && type.kind == joyce::TypeKind::Array &&
                              program_.types[type.elementType].kind == joyce::TypeKind::Char;
        if (!isString &&
            (type.kind == joyce::TypeKind::Array || type.kind == joyce::TypeKind::Record))
            return partsText(variable, type);
        valuesLeft_ -= valuesLeft_ > 0 ? 1 : 0;
        if (scalarText_)
            return scalarText_(variable);
        const std::uint32_t word = wordAt(variable.address);
        if (isString)
            return stringText(variable.address, type.words);
        if (type.kind == joyce::TypeKind::Port)
            return word == 0 ? "nil" : portText(word);
        if (type.kind != joyce::TypeKind::Real)
            return ordinalValueText(program_, variable.type, static_cast<std::int32_t>(word));
        return realText(variables_.realAt(variable.address));
    }

private:
    std::uint32_t wordAt(std::uint32_t address) const { return variables_.scope.word(address); }

    std::string portText(std::uint32_t address) const {
        const Runtime& runtime = variables_.scope.runtime;
        const std::optional<Channel> channel = runtime.channelAt(address);
        if (!channel || channel->address != address)
            return address == joyce::consolePort ? "the system channel" : "a channel that has gone";
        if (isBrief_)
            return fmt::format("channel {}", channel->serial);
        return fmt::format("channel {} ({}, {})", channel->serial, channel->name,
                           runtime.program.lines.placeAt(channel->createdAt));
    }

    // Without the nulls that pad it.
    std::string stringText(std::uint32_t address, std::uint32_t length) const {
        constexpr std::uint32_t mostCharacters = 400;
        while (length > 0 && wordAt(address + 4 * (length - 1)) == 0)
            --length;
        std::string bytes;
        for (std::uint32_t n = 0; n < std::min(length, mostCharacters); ++n)
            bytes += static_cast<char>(wordAt(address + 4 * n));
        return quotedText(bytes) + (length > mostCharacters ? "..." : "");
    }

    // How many elements from this one on are alike.
    std::uint32_t runFrom(const Variable& element, std::uint32_t most) const {
        const std::uint32_t words = program_.types[element.type].words;
        std::uint32_t alike = 0;
        while (alike < (most - 1) * words &&
               wordAt(element.address + 4 * alike) == wordAt(element.address + 4 * (alike + words)))
            ++alike;
        return words == 0 ? most : 1 + alike / words;
    }

    std::string partsText(const Variable& whole, const joyce::TypeInfo& type) {
        constexpr unsigned deepest = 64;
        const bool isArray = type.kind == joyce::TypeKind::Array;
        const std::uint32_t count = variables_.partCount(whole);
        std::string text;
        ++depth_;
        for (std::uint32_t n = 0; n < count; ++n) {
            text += n == 0 ? "" : ", ";
            if (valuesLeft_ == 0 || depth_ > deepest) {
                text += "...";
                break;
            }
            const Variable part = variables_.partOf(whole, n);
            text += isArray ? "" : type.members[n].name + " = ";
            text += textOf(part);
            if (const std::uint32_t run = isArray ? runFrom(part, count - n) : 1;
                run >= shortestCountedRun) {
                text += fmt::format(" <repeats {} times>", run);
                n += run - 1;
            }
        }
        --depth_;
        return isArray ? "[" + text + "]" : "(" + text + ")";
    }

    const JoyceVariables& variables_;
    const joyce::Program& program_;
    const Variables::ScalarText& scalarText_;
    bool isBrief_;
    std::size_t valuesLeft_;
    unsigned depth_ = 0;
};

std::string arrayText(const joyce::Program& program, const joyce::TypeInfo& type) {
    return fmt::format("array [{}..{}] of {}",
                       ordinalValueText(program, type.indexType, type.lower),
                       ordinalValueText(program, type.indexType, type.upper),
                       program.types[type.elementType].name);
}

} // namespace

const joyce::AgentInfo* JoyceVariables::procedure() const {
    const std::optional<TaskIdentity> agent = scope.runtime.taskAt(scope.task);
    return agent && agent->procedure != nullptr ? &program.agentAt(agent->procedure->start)
                                                : nullptr;
}

std::vector<Variable> JoyceVariables::all() const {
    std::vector<Variable> variables;
    if (const joyce::AgentInfo* agent = procedure())
        for (const joyce::Member& own : agent->variables)
            variables.push_back({own.name, own.type, scope.task + own.offset});
    return variables;
}

std::uint32_t JoyceVariables::partCount(const Variable& whole) const {
    const joyce::TypeInfo& type = program.types[whole.type];
    if (type.kind == joyce::TypeKind::Array)
        return static_cast<std::uint32_t>(std::int64_t{type.upper} - type.lower + 1);
    return type.kind == joyce::TypeKind::Record ? static_cast<std::uint32_t>(type.members.size())
                                                : 0;
}

Variable JoyceVariables::partOf(const Variable& whole, std::uint32_t index) const {
    const joyce::TypeInfo& type = program.types[whole.type];
    if (type.kind != joyce::TypeKind::Array) {
        const joyce::Member& field = type.members.at(index);
        return {whole.name + "." + field.name, field.type, whole.address + field.offset};
    }
    const auto subscript = static_cast<std::int32_t>(std::int64_t{type.lower} + index);
    return {fmt::format("{}[{}]", whole.name, ordinalValueText(program, type.indexType, subscript)),
            type.elementType, whole.address + 4 * index * program.types[type.elementType].words};
}

std::string JoyceVariables::typeText(const Variable& variable) const {
    return typeName(program, variable.type);
}

std::string JoyceVariables::valueText(const Variable& variable, std::size_t mostValues,
                                      const ScalarText& scalarText) const {
    return ValueWriter(*this, mostValues, scalarText).textOf(variable);
}

double JoyceVariables::realAt(std::uint32_t address) const {
    return std::bit_cast<double>(std::uint64_t{scope.word(address + 4)} << 32 |
                                 scope.word(address));
}

std::string typeName(const joyce::Program& program, std::uint32_t type) {
    const joyce::TypeInfo& info = program.types[type];
    return info.name.empty() && info.kind == joyce::TypeKind::Array ? arrayText(program, info)
                                                                    : info.name;
}

std::string typeInFull(const joyce::Program& program, std::uint32_t type) {
    const joyce::TypeInfo& info = program.types[type];
    const bool isRecord = info.kind == joyce::TypeKind::Record;
    std::string members;
    for (const joyce::Member& member : info.members) {
        members += (members.empty() ? "" : isRecord ? "; " : ", ") + member.name;
        if (member.type != joyce::noType)
            members += isRecord ? ": " + typeName(program, member.type)
                                : "(" + typeName(program, member.type) + ")";
    }
    switch (info.kind) {
    case joyce::TypeKind::Array: return info.name + " = " + arrayText(program, info);
    case joyce::TypeKind::Record: return info.name + " = record " + members + " end";
    case joyce::TypeKind::Port: return info.name + " = [" + members + "]";
    case joyce::TypeKind::Enumerated: return info.name + " = (" + members + ")";
    default: return info.name;
    }
}

std::string ordinalValueText(const joyce::Program& program, std::uint32_t type,
                             std::int32_t value) {
    const joyce::TypeInfo& info = program.types[type];
    const auto code = static_cast<std::uint32_t>(value);
    if (info.kind == joyce::TypeKind::Boolean && code <= 1)
        return code != 0 ? "true" : "false";
    if (info.kind == joyce::TypeKind::Char && code == '\'')
        return "''''";
    if (info.kind == joyce::TypeKind::Char)
        return isPrintable(code) ? fmt::format("'{}'", static_cast<char>(code))
                                 : fmt::format("char({})", value);
    if (info.kind == joyce::TypeKind::Enumerated && code < info.members.size())
        return info.members[code].name;
    return std::to_string(value);
}

std::string realText(double value) {
    const std::string text = fmt::format("{}", value);
    return text.find_first_of(".en") == std::string::npos ? text + ".0" : text;
}

std::string quotedText(std::string_view bytes) {
    std::string text = "\"";
    for (const unsigned char code : bytes) {
        if (code == '"' || code == '\\')
            text += '\\';
        text += isPrintable(code) ? std::string(1, static_cast<char>(code))
                                  : fmt::format("\\x{:02x}", code);
    }
    return text + '"';
}

} // namespace multimax::lab
