// For the tests of the two commands that read scripts.
#pragma once

#include "tests/shell.hpp"

namespace multimax::testing {

inline constexpr const char* smallMachine = " --set machine.cpus=1 --set memory.mbytes=4 ";

// Says "looping" on a line, and then computes for ever.
inline constexpr const char* busyProgram = R"(agent main(io: system); var n: integer;
begin io!writestr("looping"); io!writeln; while true do n := 1 - n end.)";

// A Latin-1 text with line feeds, in each form in which an editor might save it.
inline std::vector<std::string> savedForms(const std::string& latin1) {
    const auto recoded = [&](std::string_view lineEnd) {
        std::string text;
        for (const char letter : latin1)
            text += letter == '\n' ? std::string(lineEnd) : std::string(1, letter);
        return text;
    };
    std::string utf8, little, big;
    for (const char letter : recoded("\r\n")) {
        if (const auto code = static_cast<unsigned char>(letter); code >= 0x80)
            utf8 += {static_cast<char>(0xC0 | code >> 6), static_cast<char>(code & 0xBF)};
        else
            utf8 += letter;
        little += {letter, '\0'};
        big += {'\0', letter};
    }
    return {recoded("\r") + '\x1A',
            "\xEF\xBB\xBF" + utf8,
            "\xFF\xFE" + little,
            "\xFE\xFF" + big,
            little.substr(0, little.size() - 4),
            big};
}

// Runs a script whose pipe stays open, and sends a signal once the output holds the cue.
inline Finished signalled(const Shell& shell, const std::string& arguments,
                          const std::string& script, const std::string& cue,
                          const std::string& signal) {
    shell.write("commands", script);
    return shell.script(fmt::format(R"(rm -f to from; mkfifo to from
multimax {} <to >from &
exec 3>to 4<from
cat commands >&3
while read -r line <&4; do case $line in *'{}'*) break; esac; done
kill -{} $!
cat <&4
wait $!)",
                                    arguments, cue, signal));
}

} // namespace multimax::testing
