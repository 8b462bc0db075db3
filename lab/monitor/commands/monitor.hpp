// The debugger's command language.
#pragma once

#include "lab/monitor/commands/context.hpp"

namespace multimax::lab {

class Monitor {
public:
    // Long commands ask `keepGoing` now and then, and stop if it says no.
    Monitor(Debugger& debugger, monitor::CommandContext::Printer print,
            Debugger::KeepGoing keepGoing)
        : context_{debugger, std::move(print), std::move(keepGoing)} {}

    // In full, as in "info agents".
    static std::vector<std::string_view> commandNames();

    // Runs through the start-up, and says where things stand.
    void begin();

    // An empty line repeats a command that moves or lists. Throws InputError, after which the
    // monitor can go on.
    void execute(std::string_view line);

    bool finished() const { return context_.finished; }

private:
    monitor::CommandContext context_;
    std::string repeated_;
};

} // namespace multimax::lab
