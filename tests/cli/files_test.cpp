// No command loses text that was there before, whatever goes wrong.
#include "tests/shell.hpp"

#include <algorithm>

namespace multimax::testing {

using Catch::Contains;
using Catch::StartsWith;

namespace {

struct OldFile : Shell {
    OldFile() {
        write("A", old);
        write("hi.joyce", "agent main(io: system); begin io!writestr(\"hi\") end.");
        write("mute.joyce", "agent main; begin end.");
        write("fails.joyce", "agent main; var i: integer; begin i := 1 div i end.");
        write("busy.joyce", "agent main; var i: integer; begin while true do i := 1 - i end.");
        write("chatter.s", chatter(1));
    }

    static std::string chatter(int descriptor) {
        return fmt::format(".include \"umax.inc\"\nstart: system write, {}, $line, 6\nbr start\n"
                           "line: .ascii \"again\\n\"\n",
                           descriptor);
    }

    bool leftADraft() const {
        return std::ranges::any_of(
            std::filesystem::directory_iterator(path()), [](const auto& file) {
                return file.path().filename().string().starts_with(".multimax");
            });
    }

    const std::string old = "a day's work\n";
};

} // namespace

TEST_CASE_METHOD(OldFile, "An old file survives a refusal and a run that has no result") {
    const auto [arguments, status] = GENERATE(table<std::string, int>({
        {"run hi.joyce --output A --set kernel.stack_kbytes=1048576", 2},
        {"run hi.joyce --trace A --set kernel.stack_kbytes=1048576", 2},
        {"run hi.joyce --output A --seeds 1-2 --set kernel.stack_kbytes=1048576", 2},
        {"debug hi.joyce --output A --set kernel.stack_kbytes=1048576", 2},
        {"debug hi.joyce --output A", 0},
        {"run fails.joyce --output A", 3},
        {"sweep busy.joyce -p 1 --max-time 0.1 --output A", 5},
        {"sweep busy.joyce -p 1 --max-time 0.1 --svg A", 5},
        {"run hi.joyce --trace A --max-time 0.001", 5},
        {"run hi.joyce --trace A --trace-window 900-", 0},
        {"sweep hi.joyce -p 99 --output A", 2},
    }));
    INFO(arguments);
    CHECK(multimax(arguments).status == status);
    CHECK(read("A") == old);
    CHECK(!leftADraft());
}

TEST_CASE_METHOD(OldFile, "An old file survives a batch that is stopped before any run ends") {
    write("reads.joyce",
          "agent main(io: system); var c: char; begin io?read(c); while true do end.");
    const std::string arguments =
        GENERATE("sweep reads.joyce -p 1 --csv A", "run reads.joyce --seeds 1-2 --output A");
    INFO(arguments);
    // More than a pipe holds, so that the writer goes on only once the command is reading.
    CHECK(script("mkfifo P; multimax " + arguments +
                 " --input P & command=$!\n"
                 "{ head -c 200000 /dev/zero; kill $command; } >P; wait $command")
              .status == 130);
    CHECK(read("A") == old);
    CHECK(!leftADraft());
}

TEST_CASE_METHOD(OldFile, "The console keeps an old file when it refuses a job") {
    CHECK(multimax("boot --set kernel.stack_kbytes=1048576", "joyce hi.joyce > A\n").status == 2);
    CHECK(read("A") == old);
    CHECK(multimax("boot", "joyce hi.joyce > A\n").status == 0);
    CHECK(read("A") == "hi");
}

TEST_CASE_METHOD(OldFile, "A program that ends well replaces the old file, even with nothing") {
    CHECK(multimax("run mute.joyce --output A").status == 0);
    CHECK(read("A").empty());
    write("A", old);
    CHECK(multimax("run chatter.s --max-time 0.01 --output A").status == 5);
    CHECK_THAT(read("A"), StartsWith("again\nagain\n"));
}

TEST_CASE_METHOD(OldFile, "An old file survives a write that fails half way") {
    const std::string arguments =
        GENERATE("compile example:mandelbrot -o A", "asm example:lock_in_cache.s -o A",
                 "run chatter.s --output A", "run hi.joyce --stats A", "run example:sort --trace A",
                 "sweep hi.joyce -p 1 --html A", "sweep example:mandelbrot -p 1 --output A");
    const bool hasTwoNames = GENERATE(false, true);
    INFO(arguments << hasTwoNames);
    if (hasTwoNames)
        std::filesystem::create_hard_link(path("A"), path("B"));
    const Finished result = script("ulimit -f 1; multimax " + arguments + " >/dev/null");
    CHECK(result.status == 2);
    CHECK_THAT(result.err, Contains("cannot write A: File too large"));
    CHECK(read("A") == old);
    CHECK(!leftADraft());
}

TEST_CASE_METHOD(OldFile, "A replaced file keeps its permissions and its other names") {
    REQUIRE(script("chmod 640 A; ln -s A link; ln -s new dangling").status == 0);
    CHECK(multimax("run hi.joyce --output link").status == 0);
    CHECK(read("A") == "hi");
    CHECK(std::filesystem::is_symlink(path("link")));
    CHECK(std::filesystem::status(path("A")).permissions() == std::filesystem::perms{0640});
    CHECK(multimax("compile hi.joyce -o dangling").status == 0);
    CHECK(multimax("run new").out == "hi");

    std::filesystem::create_hard_link(path("A"), path("B"));
    CHECK(multimax("run hi.joyce --stats A").status == 0);
    CHECK(json("B").at("outcome") == "done");
    CHECK(multimax("run hi.joyce --output A").status == 0);
    CHECK(read("B") == "hi");
    CHECK(!leftADraft());
}

TEST_CASE_METHOD(OldFile, "A file that the shell has opened is written where it stands") {
    write("opens.s", ".include \"umax.inc\"\nstart: system creat, $name, 0644\n"
                     "system write, r0, $name, 4\nsystem exit, 0\nname: .asciz \"/dev/stdout\"\n");
    const auto [arguments, text] = GENERATE(table<std::string, std::string>({
        {"run hi.joyce --output /dev/stdout >>A", "hi"},
        {"run hi.joyce --output /dev/stderr 2>>A", "hi"},
        {"run hi.joyce --output /dev/fd/5 5>>A", "hi"},
        {"run hi.joyce --output A >>A", "hi"},
        {"run hi.joyce --output /dev/null --trace /dev/stdout >>A", "traceEvents"},
        {"run opens.s --allow-write /dev/stdout >>A", "/dev"},
        {"sweep hi.joyce -p 1 --csv /dev/stdout --json /dev/stdout >>A", "\r\nhi.joyce,1,done"},
        {"compile hi.joyce -o /dev/stdout >>A", "hi.joyce"},
    }));
    INFO(arguments);
    CHECK(multimax(arguments).status == 0);
    CHECK_THAT(read("A"), StartsWith(old) && Contains(text));
}

TEST_CASE_METHOD(OldFile, "Output and statistics that go to one place are both there") {
    CHECK(multimax(GENERATE("run hi.joyce --stats /dev/stdout >A", "run hi.joyce --stats A >A"))
              .status == 0);
    REQUIRE_THAT(read("A"), StartsWith("hi{"));
    CHECK(nlohmann::json::parse(read("A").substr(2)).at("outcome") == "done");
}

TEST_CASE_METHOD(OldFile, "A named pipe gets the text, and stays a pipe") {
    CHECK(script("mkfifo P; cat P >got & multimax run hi.joyce --stats P; wait").status == 0);
    CHECK(json("got").at("outcome") == "done");
    CHECK(std::filesystem::is_fifo(path("P")));
}

TEST_CASE_METHOD(OldFile, "A program that ignores its failing output is ended") {
    const Finished piped = script("{ multimax run chatter.s; echo $? >status; } | head -n 1");
    CHECK(piped.out == "again\n");
    CHECK(read("status") == "2\n");
    CHECK_THAT(piped.err, Contains("cannot write standard output: Broken pipe"));
    write("complainer.s", chatter(2));
    script("{ multimax run complainer.s 2>&1; echo $? >status; } | head -n 1");
    CHECK(read("status") == "2\n");
    CHECK(script("ulimit -f 1; multimax boot >/dev/null", "run chatter.s > out\n").status == 2);
}

} // namespace multimax::testing
