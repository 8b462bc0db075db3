// A task's variables at one moment, in any language.
#pragma once

#include "lab/guests/runtime.hpp"

#include <functional>

namespace multimax::lab {

// From where in a paused run names and memory are seen. Good until the machine runs.
struct Scope {
    const Runtime& runtime;
    const Executable& executable;
    std::function<std::uint32_t(std::uint32_t address)> word; // zero where nothing is mapped
    std::uint32_t task = 0; // its address; 0 for the outermost scope
    std::uint32_t pc = 0;
    std::string whyNoTask{}; // for the message when a name is unknown without one
};

// Each call may read memory, so a dynamically typed language can answer by a value's tag.
class Variables {
public:
    using ScalarText = std::function<std::string(const Variable&)>;
    static constexpr std::size_t usualValues = 100;

    virtual ~Variables() = default;

    // Those of the scope's task, parameters first.
    virtual std::vector<Variable> all() const = 0;

    // An array's elements or a record's fields, made one at a time because arrays may be huge.
    virtual std::uint32_t partCount(const Variable& whole) const = 0;
    virtual Variable partOf(const Variable& whole, std::uint32_t index) const = 0;

    virtual std::uint32_t wordsIn(const Variable& variable) const = 0;
    virtual std::string typeText(const Variable& variable) const = 0;

    // On one line, which ends in "..." after so many values; 1 asks for the briefest form.
    // `scalarText`, if not empty, writes each part that has no parts, even a string's characters.
    virtual std::string valueText(const Variable& variable, std::size_t mostValues,
                                  const ScalarText& scalarText) const = 0;
    std::string textOf(const Variable& variable, std::size_t mostValues = usualValues) const {
        return valueText(variable, mostValues, {});
    }
};

} // namespace multimax::lab
