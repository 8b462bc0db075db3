#pragma once

#include "lab/monitor/commands/monitor.hpp"
#include "support/errors.hpp"
#include "tests/monitor/debugging.hpp"

namespace multimax::testing {

// Gives back what each command says, or its error.
class Conversation {
public:
    Conversation(const lab::GuestProgram& program, const lab::RunRequest& request)
        : debugger_(program, request),
          monitor_(
              debugger_, [this](std::string_view text) { said_ += text; }, [] { return true; }) {
        monitor_.begin();
        greeting = said_;
    }

    std::string operator()(std::string_view line) {
        said_.clear();
        try {
            monitor_.execute(line);
        } catch (const InputError& error) {
            return std::string("error: ") + error.what();
        }
        return said_;
    }

    bool finished() const { return monitor_.finished(); }

    std::string greeting;

private:
    std::string said_;
    lab::Debugger debugger_;
    lab::Monitor monitor_;
};

} // namespace multimax::testing
