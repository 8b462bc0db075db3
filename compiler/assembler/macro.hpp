#pragma once

#include "compiler/assembler/scanner.hpp"

#include <memory>

namespace multimax::assembler {

using Body = std::shared_ptr<const std::vector<Statement>>;

// What `\name` stands for in one expansion. `\@` is the binding named "@".
struct Binding {
    std::string name;
    std::string text;
};
using Bindings = std::vector<Binding>;

struct Macro {
    struct Parameter {
        std::string name;
        std::string fallback;
        bool isRequired = false;
        bool takesRest = false;
    };

    // Reads what follows `.macro`.
    static Macro parseHeading(Scanner& scanner);

    // Reads the arguments of a call.
    Bindings bind(Scanner& scanner) const;

    std::string name;
    std::vector<Parameter> parameters;
    Place place;
    Body body;
};

// Throws FatalMistake if the statement grows too long.
void substitute(Statement& statement, const Bindings& bindings);

} // namespace multimax::assembler
