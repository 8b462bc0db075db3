#include "lab/monitor/values.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

using joyce::TypeKind;

constexpr std::uint32_t shortestCountedRun = 10;

bool isPrintable(std::uint32_t code) {
    return code >= ' ' && code <= '~';
}

class ValueWriter {
public:
    ValueWriter(const KernelView& kernel, std::size_t mostValues, const ScalarText& scalarText)
        : kernel_(kernel), program_(kernel.program), scalarText_(scalarText),
          valuesLeft_(mostValues) {}

    std::string textOf(const Variable& variable) {
        const joyce::TypeInfo& type = program_.types[variable.type];
        const bool isString = !scalarText_ && type.kind == TypeKind::Array &&
                              program_.types[type.elementType].kind == TypeKind::Char;
        if (!isString && (type.kind == TypeKind::Array || type.kind == TypeKind::Record))
            return partsText(variable, type);
        valuesLeft_ -= valuesLeft_ > 0 ? 1 : 0;
        if (scalarText_)
            return scalarText_(variable);
        const std::uint32_t word = kernel_.word(variable.address);
        if (isString)
            return stringText(variable.address, type.words);
        if (type.kind == TypeKind::Port)
            return word == 0 ? "nil" : portText(word);
        if (type.kind != TypeKind::Real)
            return ordinalText(program_, variable.type, static_cast<std::int32_t>(word));
        return realText(realAt(kernel_, variable.address));
    }

private:
    std::string portText(std::uint32_t channel) const {
        const KernelView::Record* record = kernel_.recordContaining(channel);
        if (record == nullptr || record->procedure || record->address != channel)
            return channel == joyce::consolePort ? "the system channel" : "a channel that has gone";
        const joyce::PortUse* creation = program_.portAt(record->site);
        return fmt::format("channel {} ({}, {})", record->serial,
                           creation != nullptr ? creation->text : "?", kernel_.place(record->site));
    }

    // Without the nulls that pad it.
    std::string stringText(std::uint32_t address, std::uint32_t length) const {
        constexpr std::uint32_t mostCharacters = 400;
        while (length > 0 && kernel_.word(address + 4 * (length - 1)) == 0)
            --length;
        std::string bytes;
        for (std::uint32_t n = 0; n < std::min(length, mostCharacters); ++n)
            bytes += static_cast<char>(kernel_.word(address + 4 * n));
        return quotedText(bytes) + (length > mostCharacters ? "..." : "");
    }

    // How many elements from this one on are alike.
    std::uint32_t runFrom(const Variable& element, std::uint32_t most) const {
        const std::uint32_t words = program_.types[element.type].words;
        std::uint32_t alike = 0;
        while (alike < (most - 1) * words &&
               kernel_.word(element.address + 4 * alike) ==
                   kernel_.word(element.address + 4 * (alike + words)))
            ++alike;
        return words == 0 ? most : 1 + alike / words;
    }

    std::string partsText(const Variable& whole, const joyce::TypeInfo& type) {
        constexpr unsigned deepest = 64;
        const bool isArray = type.kind == TypeKind::Array;
        const std::uint32_t count = partCount(program_, whole);
        std::string text;
        ++depth_;
        for (std::uint32_t n = 0; n < count; ++n) {
            text += n == 0 ? "" : ", ";
            if (valuesLeft_ == 0 || depth_ > deepest) {
                text += "...";
                break;
            }
            const Variable part = partOf(program_, whole, n);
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

    const KernelView& kernel_;
    const joyce::Program& program_;
    const ScalarText& scalarText_;
    std::size_t valuesLeft_;
    unsigned depth_ = 0;
};

} // namespace

std::vector<Variable> variablesOf(const KernelView& kernel, std::uint32_t agent) {
    std::vector<Variable> variables;
    const KernelView::Record* record = kernel.recordContaining(agent);
    if (record != nullptr && record->procedure && kernel.agentOf(*record) == agent)
        for (const joyce::Member& own : kernel.program.agentAt(*record->procedure).variables)
            variables.push_back({own.name, own.type, agent + own.offset});
    return variables;
}

std::uint32_t partCount(const joyce::Program& program, const Variable& whole) {
    const joyce::TypeInfo& type = program.types[whole.type];
    if (type.kind == TypeKind::Array)
        return static_cast<std::uint32_t>(std::int64_t{type.upper} - type.lower + 1);
    return type.kind == TypeKind::Record ? static_cast<std::uint32_t>(type.members.size()) : 0;
}

Variable partOf(const joyce::Program& program, const Variable& whole, std::uint32_t index) {
    const joyce::TypeInfo& type = program.types[whole.type];
    if (type.kind != TypeKind::Array) {
        const joyce::Member& field = type.members.at(index);
        return {whole.name + "." + field.name, field.type, whole.address + field.offset};
    }
    const auto subscript = static_cast<std::int32_t>(std::int64_t{type.lower} + index);
    return {fmt::format("{}[{}]", whole.name, ordinalText(program, type.indexType, subscript)),
            type.elementType, whole.address + 4 * index * program.types[type.elementType].words};
}

std::string typeText(const joyce::Program& program, std::uint32_t type) {
    const joyce::TypeInfo& info = program.types[type];
    if (!info.name.empty() || info.kind != TypeKind::Array)
        return info.name;
    return fmt::format("array [{}..{}] of {}", ordinalText(program, info.indexType, info.lower),
                       ordinalText(program, info.indexType, info.upper),
                       program.types[info.elementType].name);
}

std::string ordinalText(const joyce::Program& program, std::uint32_t type, std::int32_t value) {
    const joyce::TypeInfo& info = program.types[type];
    const auto code = static_cast<std::uint32_t>(value);
    if (info.kind == TypeKind::Boolean && code <= 1)
        return code != 0 ? "true" : "false";
    if (info.kind == TypeKind::Char && code == '\'')
        return "''''";
    if (info.kind == TypeKind::Char)
        return isPrintable(code) ? fmt::format("'{}'", static_cast<char>(code))
                                 : fmt::format("char({})", value);
    if (info.kind == TypeKind::Enumerated && code < info.members.size())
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

std::string valueText(const KernelView& kernel, const Variable& variable, std::size_t mostValues,
                      const ScalarText& scalarText) {
    return ValueWriter(kernel, mostValues, scalarText).textOf(variable);
}

double realAt(const KernelView& kernel, std::uint32_t address) {
    return std::bit_cast<double>(std::uint64_t{kernel.word(address + 4)} << 32 |
                                 kernel.word(address));
}

} // namespace multimax::lab
