// Every command that assembles a source passes its warnings on.
#include "tests/shell.hpp"

namespace multimax::testing {

TEST_CASE("A warning goes to standard error, once, and the command goes on") {
    const auto [arguments, input] = GENERATE(table<std::string, std::string>({
        {"asm w.s", ""},
        {"asm w.s --raw", ""},
        {"run w.s", ""},
        {"run w.s --seeds 1-2", ""},
        {"sweep w.s -p 1-2", ""},
        {"debug w.s", "continue\n"},
        {"boot", "run w.s\n"},
    }));
    const Shell shell;
    shell.write("w.s", ".include \"umax.inc\"\nstart: extd r0, r1, r2, 40\nsystem exit, 0\n");
    const Finished finished = shell.multimax(arguments, input);
    CAPTURE(arguments, finished.err);
    CHECK(finished.status == 0);
    CHECK(finished.err.starts_with("w.s:2:25: warning: the field length"));
    CHECK(finished.err.find("warning") == finished.err.rfind("warning"));
    CHECK(finished.out.find("warning") == std::string::npos);
}

TEST_CASE("A ROM's warnings are shown") {
    const Shell shell;
    shell.write("rom.s", "lshb 9, r0\nwait\n");
    CHECK(shell.multimax("boot --rom rom.s --max-time 0.01").err.starts_with("rom.s:1:6: warning"));
}

} // namespace multimax::testing
