// `multimax boot` itself, with a script.
#include "tests/running.hpp"
#include "tests/scratch_folder.hpp"

#include <sys/wait.h>

namespace multimax::testing {
namespace {

std::pair<int, std::string> bootWith(const std::string& script, const std::string& options = "") {
    const ScratchFolder folder;
    folder.write("script", script);
    folder.write("reader.joyce", "agent a(io: system); var n: integer; begin io?readint(n) end;");
    const int status =
        std::system(fmt::format("cd '{}' && '{}' boot --set memory.mbytes=8 {} <script >out 2>&1",
                                folder.path(), MULTIMAX, options)
                        .c_str());
    CHECK(readFile(folder.path("script")) == script);
    return {WEXITSTATUS(status), readFile(folder.path("out"))};
}

} // namespace

TEST_CASE("A script may have any line ends, and no job consumes it") {
    const auto [status, text] =
        bootWith("\xEF\xBB\xBFps\r\njoyce reader.joyce\rhelp > script\njoyce example:hello");
    CHECK(status == 0);
    CHECK_THAT(text, Contains("shim% ps\n JOB") && Contains("would overwrite") &&
                         Catch::EndsWith("on the Multimax!\nThe machine has halted.\n"));
}

TEST_CASE("A script's status is that of its last command") {
    CHECK(bootWith("").first == 0);
    CHECK(bootWith("nonsense\nhalt\nps\n").first == 2);
    CHECK(bootWith("joyce reader.joyce &\nwait\n").first == 3);
    CHECK(bootWith("sleep 2\nps\n", "--max-time 1").first == 5);
}

} // namespace multimax::testing
