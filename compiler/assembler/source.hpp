// Source files, the statements in them, and mistakes at places in them.
#pragma once

#include "support/errors.hpp"
#include "support/line_table.hpp"

#include <cstdint>
#include <string_view>

namespace multimax::assembler {

struct SourceFile;
struct Expansion;

struct Place {
    const SourceFile* file = nullptr;
    const Expansion* expansion = nullptr; // null in the main file
    std::uint32_t line = 1;
    std::uint32_t column = 0;   // in bytes from 1; 0 once arguments have been substituted
    std::uint32_t sequence = 0; // the statement's number in the run, which orders the errors

    std::string describe() const; // "FILE:LINE"
    std::string_view sourceLine() const;

    // The line that code made here belongs to: that of the outermost macro call, if any.
    SourceLine owner() const;
};

// How statements came to be read: by a macro call, a repetition or an inclusion.
struct Expansion {
    enum class Kind : std::uint8_t { Include, Macro, Repeat };

    Kind kind = Kind::Include;
    std::string name; // of a macro
    Place from;
    const Place* outermostCall = nullptr; // of the macros that this is or lies in
};

// What lies between separators, without comments.
struct Statement {
    std::string text;
    Place place;
};

// Statements point at their file, so it stays where it is.
struct SourceFile {
    SourceFile(std::string fileName, std::string_view bytes, std::uint32_t fileIndex);
    SourceFile(const SourceFile&) = delete;
    SourceFile& operator=(const SourceFile&) = delete;

    // At least one for each line. Throws Mistake for a file that is not text or is too long.
    std::vector<Statement> statements() const;

    std::string name;
    std::string text;
    std::vector<std::uint32_t> lineStarts;
    std::uint32_t index; // in the order of reading
};

// The index after the string or character constant that starts at `at`, or else `at + 1`.
std::size_t skipQuoted(std::string_view text, std::size_t at);

// Abandons one statement; assembly goes on with the next.
struct Mistake : std::runtime_error {
    Mistake(const Place& where, const std::string& message)
        : std::runtime_error(message), place(where) {}

    Place place;
};

// Ends the run: a limit was passed, or whatever follows would only be more errors.
struct FatalMistake : Mistake {
    using Mistake::Mistake;
};

// The text in quotes for a message, cut short if it is long.
std::string quote(std::string_view text);

// "; did you mean 'x'?", or nothing if no candidate is close.
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates);

// Gathers the mistakes of a run. Throws SourceError as soon as there are too many.
class Reporter {
public:
    void report(const Mistake& mistake);
    bool any() const { return !mistakes_.empty(); }
    [[noreturn]] void raise();

private:
    std::vector<Mistake> mistakes_;
    std::size_t reports_ = 0;
};

// Gathers what assembles but is unlikely to be meant. Keeps as many as it would of errors.
class Warnings {
public:
    void add(const Mistake& warning);
    std::vector<Diagnostic> diagnostics() const;

private:
    std::vector<Mistake> kept_;
    bool leftOut_ = false;
};

} // namespace multimax::assembler
