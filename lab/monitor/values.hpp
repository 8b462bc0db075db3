// An agent's variables, by name and type.
#pragma once

#include "lab/guests/joyce/kernel_view.hpp"

#include <functional>

namespace multimax::lab {

// Parameters first. None if no agent is at that address.
std::vector<Variable> variablesOf(const KernelView& kernel, std::uint32_t agent);

// An array's elements or a record's fields, made one at a time because arrays may be huge.
std::uint32_t partCount(const joyce::Program& program, const Variable& whole);
Variable partOf(const joyce::Program& program, const Variable& whole, std::uint32_t index);

std::string typeText(const joyce::Program& program, std::uint32_t type);

// A value of an ordinal type, as Joyce writes it.
std::string ordinalText(const joyce::Program& program, std::uint32_t type, std::int32_t value);

std::string realText(double value);
std::string quotedText(std::string_view bytes);

inline constexpr std::size_t usualValues = 100;
using ScalarText = std::function<std::string(const Variable&)>;

// On one line. Runs of equal elements are counted, and it ends in "..." after so many values.
// `scalarText`, if given, writes each part that has no parts, even a string's characters.
std::string valueText(const KernelView& kernel, const Variable& variable,
                      std::size_t mostValues = usualValues, const ScalarText& scalarText = {});

double realAt(const KernelView& kernel, std::uint32_t address);

} // namespace multimax::lab
