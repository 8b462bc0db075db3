#pragma once

#include "compiler/joyce/compiler.hpp"
#include "compiler/joyce/instruction.hpp"
#include "compiler/joyce/verifier.hpp"
#include "support/errors.hpp"

namespace multimax::joyce::testing {

// Whatever the compiler makes must also pass the loader's checks.
inline Program compile(std::string_view text) {
    Program program = compileText(text, "test.joyce").program;
    verify(program);
    return program;
}

inline std::vector<Instruction> instructionsOf(const Program& program) {
    std::vector<Instruction> all{{program.code, 0}};
    while (all.back().nextAddress() < program.code.size() * wordBytes)
        all.emplace_back(program.code, all.back().nextAddress());
    return all;
}

// As in "agent 0 1 2; address 0; constant 7; assign; end".
inline std::string codeText(const Program& program) {
    std::string text;
    for (const Instruction& step : instructionsOf(program)) {
        text.append(text.empty() ? "" : "; ").append(step.info().name);
        for (std::size_t at = step.address() + wordBytes; at < step.nextAddress(); at += wordBytes)
            text.append(" ").append(std::to_string(program.code[at / wordBytes]));
    }
    return text;
}

inline std::vector<Diagnostic> errorsOf(std::string_view text,
                                        const std::string& fileName = "test.joyce") {
    try {
        compileText(text, fileName);
        return {};
    } catch (const SourceError& error) {
        return error.diagnostics();
    }
}

// Every diagnostic as the user sees it, and an empty string if there is none.
inline std::string reportOf(std::string_view text, const std::string& fileName = "test.joyce") {
    return SourceError(errorsOf(text, fileName)).what();
}

// A program with variables of every kind, whose statements start on line 6. The byte offsets are
// i 0, j 4, x 8, b 16, c 20, hue 24, p 28, a 32, w 44, r 60, g 72 and rs 96.
inline std::string withVariables(const std::string& statements) {
    return "const ten = 10; type colour = (red, green, blue); row = array [1..3] of integer;\n"
           "word = array [0..3] of char; pair = record n: integer; y: real end;\n"
           "grid = array [false..true] of row; pairs = array [1..12] of pair;\n"
           "link = [int(integer), eos, both(pair)]; agent main; var i, j: integer; x: real;\n"
           "b: boolean; c: char; hue: colour; p: link; a: row; w: word; r: pair; g: grid; "
           "rs: pairs; begin\n" +
           statements + "\nend.";
}

inline std::string repeated(std::string_view text, int count) {
    std::string result;
    while (count-- > 0)
        result += text;
    return result;
}

} // namespace multimax::joyce::testing
