#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace multimax {

// Bad usage, a bad setting or a file that cannot be used. The message names the cause.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

enum class Severity : std::uint8_t { Error, Warning };

// One mistake at a place in a Joyce or assembly source.
struct Diagnostic {
    std::string file;
    int line = 0;
    int column = 0; // in characters from 1; 0 if unknown
    std::string message;
    std::string sourceLine;         // shown with a caret unless empty
    std::vector<std::string> notes; // hints, and how the file came to be included
    Severity severity = Severity::Error;
};

// "FILE:LINE:COLUMN: error: message" or "... warning: ...", the source line, a caret and the notes;
// ends in a newline.
std::string render(const Diagnostic& diagnostic);
std::string render(const std::vector<Diagnostic>& diagnostics);

// A source that does not compile or assemble. what() is every diagnostic, rendered.
class SourceError : public std::runtime_error {
public:
    explicit SourceError(std::vector<Diagnostic> diagnostics);

    const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

private:
    std::vector<Diagnostic> diagnostics_;
};

} // namespace multimax
