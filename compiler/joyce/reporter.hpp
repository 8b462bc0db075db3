#pragma once

#include "compiler/joyce/sources.hpp"
#include "support/errors.hpp"

namespace multimax::joyce {

// Collects the errors of all passes, and throws them as one SourceError in the order of the text.
class Reporter {
public:
    explicit Reporter(const Sources& sources) : sources_(sources) {}

    // Keeps one error for each place, and stops the compilation when there are too many.
    void error(Position position, std::string message, std::string hint = {});

    [[noreturn]] void fatal(Position position, std::string message, std::string hint = {});
    [[noreturn]] void stop();

    bool failed() const { return !errors_.empty(); }

    // "line 3" or "lib.joyce:3", whichever makes sense to a reader who is at `from`.
    std::string describe(Position position, Position from) const;

private:
    struct Error {
        Position position;
        std::string message;
        std::string hint;
    };

    Diagnostic diagnose(const Error& error) const;

    const Sources& sources_;
    std::vector<Error> errors_;
    int count_ = 0;
};

} // namespace multimax::joyce
