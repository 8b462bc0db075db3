// An agent's variables, and values and types as Joyce writes them.
#pragma once

#include "compiler/joyce/program.hpp"
#include "lab/guests/variables.hpp"

namespace multimax::lab {

class JoyceVariables : public Variables {
public:
    JoyceVariables(const joyce::Program& code, Scope where)
        : program(code), scope(std::move(where)) {}

    std::vector<Variable> all() const override;
    std::uint32_t partCount(const Variable& whole) const override;
    Variable partOf(const Variable& whole, std::uint32_t index) const override;
    std::uint32_t wordsIn(const Variable& variable) const override {
        return program.types[variable.type].words;
    }
    std::string typeText(const Variable& variable) const override;
    std::string valueText(const Variable& variable, std::size_t mostValues,
                          const ScalarText& scalarText) const override;

    const joyce::AgentInfo* procedure() const; // the agent's; null in the outermost scope
    double realAt(std::uint32_t address) const;

    const joyce::Program& program;
    const Scope scope;
};

// Its name, if it has one; and its name with what that stands for.
std::string typeName(const joyce::Program& program, std::uint32_t type);
std::string typeInFull(const joyce::Program& program, std::uint32_t type);

std::string ordinalValueText(const joyce::Program& program, std::uint32_t type, std::int32_t value);
std::string realText(double value);
std::string quotedText(std::string_view bytes);

} // namespace multimax::lab
