#pragma once

#include "compiler/assembler/program.hpp"
#include "compiler/assembler/reader.hpp"

namespace multimax::assembler {

// The statements that decide which statements are read: conditionals, macros, repetitions and
// inclusions. A keyword is in lower case, and the scanner stands after it.
class Preprocessor {
public:
    Preprocessor(Reader& reader, Program& program) : reader_(reader), program_(program) {}

    // True in a branch that is not taken, where only conditionals count.
    bool isSkipping() const;

    // Both are false for a keyword that is not theirs.
    bool runConditional(std::string_view keyword, Scanner& scanner, const Place& place);
    bool run(const std::string& keyword, Scanner& scanner, const Place& place);

    std::vector<std::string> keywords() const;

private:
    struct Directive {
        std::string_view name;
        void (Preprocessor::*run)(Scanner&, const Place&);
    };
    static std::span<const Directive> directives();

    void decide(std::string_view test, Scanner& scanner);
    bool holds(std::string_view test, Scanner& scanner);

    void defineMacro(Scanner& scanner, const Place& place);
    void purgeMacro(Scanner& scanner, const Place& place);
    void exitMacro(Scanner& scanner, const Place& place);
    void repeat(Scanner& scanner, const Place& place);
    void repeatFor(Scanner& scanner, const Place& place);
    void include(Scanner& scanner, const Place& place);

    Reader& reader_;
    Program& program_;
    std::map<std::string, Macro> macros_; // by lower-case name
};

} // namespace multimax::assembler
