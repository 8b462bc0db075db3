// Files, memory, numbers, time and costs.
#include "tests/scratch_folder.hpp"
#include "tests/umax_shim/guest.hpp"

#include <random>

using namespace multimax;
using namespace multimax::testing;

TEST_CASE("A program starts with its name and the number of processors") {
    CHECK(outputOf(runGuest(R"(
        movd 0(sp), r3; movd 4(sp), r4; movd 8(sp), r5; movd 12(sp), r6
        show r3; show r6; sys write, 1, r4, 8; sys write, 1, r5, 2)",
                            on(12))) == std::string("\2\0\0\0\0\0\0\0guest.s\00012", 18));
}

TEST_CASE("A call keeps r2 to r7, and call 0 takes its number from the arguments") {
    CHECK(shown("movqd 2, r2; movqd 7, r7; try 0, getpid; movd r2, r3; show r3; show r7") ==
          Words{1, 2, 7});
    CHECK(shown("movd close, r0; movqd 0, r1; svc; show r0") == Words{-efault});
}

TEST_CASE("The exit status decides the outcome") {
    const RunResult result = runGuest("sys exit, 0x107");
    CHECK(result.outcome == Outcome::Failure);
    CHECK(result.report == "guest.s: exited with status 7\n");
}

TEST_CASE("Standard input comes a line at a time, and a bad buffer consumes nothing") {
    CHECK(shown(R"(
        try read, 0, 0, 4; try read, 0, $buffer, 100; show buffer
        try read, 0, $buffer, 2; try read, 0, $buffer, 100; try read, 0, $buffer, 100)",
                reading("abc\ndefgh")) == Words{efault, 4, 0x0A636261, 2, 3, 0});
}

TEST_CASE("Bad descriptors and buffers are refused") {
    CHECK(shown(R"(
        try write, 3, $buffer, 1; try write, -1, $buffer, 1; try read, 20, $buffer, 1
        try write, 1, 0, 1; try write, 1, $buffer, -1; try write, 1, $buffer, 0
        try close, 0; try close, 0; try read, 0, $buffer, 1)") ==
          Words{ebadf, ebadf, ebadf, efault, efault, 0, 0, ebadf, ebadf});
    CHECK(runGuest("movb 'x', buffer; sys write, 2, $buffer, 1").errors == "x");
}

TEST_CASE("A guest reaches only the files that the user named") {
    const ScratchFolder folder;
    lab::RunRequest request = on(1);
    request.environment.readable = {folder.write("in", "wxyz"), folder.path("absent")};
    request.environment.writable = {folder.path("out"), folder.path()};
    folder.write("other", "kept");
    const auto withNames = [&](const std::string& body) {
        return shown(fmt::format(R"({0}
            .data
in:         .asciz "{1}in"
out:        .asciz "{1}out"
other:      .asciz "{1}other"
absent:     .asciz "{1}absent"
roundabout: .asciz "{1}./in"
folder:     .asciz "{1}"
long:       .fill 2000, 1, 'a')",
                                 body, folder.path()),
                     request);
    };
    CHECK(withNames("try open, $in; try read, 3, $buffer, 9; show buffer; try write, 3, $in, 1") ==
          Words{3, 4, 0x7A797877, ebadf});
    CHECK(withNames(R"(try open, $other; try creat, $other, 0644; try open, $roundabout
        try open, $in, 1; try open, $in, 2; try open, $in, 02000; try creat, $in, 0644
        try open, $absent, 01000, 0644)") == Words(8, eacces));
    CHECK(readFile(folder.path("in")) == "wxyz");
    CHECK(readFile(folder.path("other")) == "kept");
    CHECK(withNames("try open, $absent; try open, $in, 3; try open, 0; try open, $long\n"
                    "try open, $folder, 1") == Words{enoent, einval, efault, enametoolong, eisdir});
    CHECK(withNames(R"(movd 0x64636261, buffer
        try creat, $out, 0644; try write, 3, $buffer, 4; try close, 3
        try open, $out, 011; try write, 3, $buffer, 2; try open, $out, 05001, 0644)") ==
          Words{3, 4, 0, 3, 2, eexist});
    CHECK(readFile(folder.path("out")) == "abcdab");
    CHECK(withNames(".rept 16; sys open, $in; .endr; try open, $in; try open, $in") ==
          Words{19, emfile});
    // A child shares its parent's place in the file.
    CHECK(withNames(R"(sys open, $in; spawn 1f; sys wait; try read, 3, $buffer, 9; br quit
1:      sys read, 3, $buffer, 3)") == Words{1});
}

TEST_CASE("The break moves up and down, and new memory is zero") {
    CHECK(shown(R"(
        try break, 0x102000; show @0x101FFC; movqd 5, @0x101FFC; show @0x101FFC
        try break, 0x101000; try write, 1, 0x101FFC, 4; try break, 0x102000; show @0x101FFC
        try break, 0x1000; try break, 0x10000000; try break, -1; show @0x101FFC)") ==
          Words{0, 0, 5, 0, efault, 0, 0, enomem, enomem, enomem, 0});
    CHECK_THAT(runGuest("sys break, 0x102000; movqd 1, @0x101000; sys break, 0x101000\n"
                        "movqd 1, @0x101000")
                   .errors,
               Contains("bad address 0x101000 (writing)"));
}

TEST_CASE("All of memory can be had, clean, and given back") {
    const Words ends = shown(R"(
        movqd 2, r6
1:      movd 0x10000, r3; movqd 0, r4
2:      addd 4096, r3; sys break, r3; bcs 4f
        movd -1024, r5
3:      ord 0(r3)[r5:d], r4; movqd -1, 0(r3)[r5:d]; acbd 1, r5, 3b
        br 2b
4:      show r3; show r4; sys break, 0x10000; acbd -1, r6, 1b)",
                             on(1, {"memory.mbytes=1"}));
    REQUIRE(ends.size() == 4);
    CHECK(ends[0] > 0xF0000);
    CHECK(ends[0] <= 0x100000);
    CHECK(ends == Words{ends[0], 0, ends[0], 0});
}

TEST_CASE("The stack grows to 8 MB, or until memory runs out") {
    CHECK(shown("adjspd 0x7F0000; movqd 6, tos; movd tos, r3; show r3") == Words{6});
    const std::string endless = "deep: adjspd 1000; bsr deep";
    CHECK_THAT(runGuest(endless, on(1, {"memory.mbytes=16"})).errors, Contains("stack overflow"));
    CHECK_THAT(runGuest(endless).errors, Contains("no memory for the stack"));
}

TEST_CASE("Numbers are formatted as by snprintf") {
    std::mt19937_64 random(1);
    std::vector<double> reals = {0.0, -0.0, 0.1, 1e15, 1e14, 999999999999999.9, 1e-4, 1e-5, 1e308};
    Words integers = {0, -1, INT32_MAX, INT32_MIN};
    for (int n = 0; n < 200; ++n) {
        reals.push_back(std::bit_cast<double>(random() & ~(std::uint64_t{1} << 52)));
        reals.push_back(static_cast<std::int32_t>(random()) / 1024.0);
        integers.push_back(static_cast<std::int32_t>(random()) >> n % 32);
    }
    std::string body;
    std::string expected;
    std::array<char, 64> text{};
    const auto add = [&](const std::string& call, int length) {
        body += call + "; movb ' ', buffer[r0:b]; addqd 1, r0; sys write, 1, $buffer, r0\n";
        expected += std::string(text.data(), length) + " ";
    };
    for (const std::int32_t value : integers)
        add(fmt::format("sys format_integer, $buffer, {}", value),
            std::snprintf(text.data(), text.size(), "%d", value));
    for (const double value : reals) {
        const auto bits = std::bit_cast<std::uint64_t>(value);
        add(fmt::format("sys format_real, $buffer, {}, {}", bits & UINT32_MAX, bits >> 32),
            std::snprintf(text.data(), text.size(), "%.15g", value));
    }
    CHECK(outputOf(runGuest(body)) == expected);
    CHECK(shown("try format_integer, 0, 1; try format_real, 0") == Words{efault, efault});
}

TEST_CASE("Reals are parsed, with denormals as zero") {
    const auto parsed = [](const std::string& text) {
        return shown(fmt::format("try parse_real, $t, {}; show r1\n.data\nt: .asciz \"{}\"",
                                 text.size(), text));
    };
    CHECK(parsed("0.1") == Words{static_cast<std::int32_t>(0x9999999A), 0x3FB99999});
    CHECK(parsed("+25E-2") == Words{0, 0x3FD00000});
    CHECK(parsed("1e-310") == Words{0, 0});
    CHECK(parsed("1e999").at(0) == erange);
    for (const char* text : {"", "-", "1e", " 1", "1x", "inf", "nan", "0x10"})
        CHECK(parsed(text).at(0) == einval);
}

TEST_CASE("The time of day and the counter follow simulated time") {
    const Words words = shown(R"(
        sys map_counter; movd r0, r3
        movd 0(r3), r4; sys gettimeofday, $buffer; sys gettimeofday, $buffer+8, $buffer+16
        movd 0(r3), r5; subd r4, r5; sys write, 1, $buffer, 16; show r5; try gettimeofday, 4)",
                              on(1, {"umax.call_us=1500000"}));
    REQUIRE(words.size() == 6);
    CHECK((words[0] - 612662400) / 60 == 0); // the first minute of June 1989
    CHECK((words[2] - words[0]) * 1000000 + words[3] - words[1] == Approx(1500000).margin(100));
    CHECK(words[4] == Approx(3000000).margin(200));
    CHECK(words[5] == efault);
    CHECK_THAT(runGuest("sys map_counter; movqd 0, 0(r0)").errors, Contains("(writing)"));
}

TEST_CASE("Each stated cost shows in simulated time") {
    struct Cost {
        const char* key;
        const char* body;
        int times;
    };
    const char* family = "spawn quit; sys wait";
    for (const auto& [key, body, times] : std::vector<Cost>{
             {"call_us", "sys getpid; sys close, 9", 3},
             {"byte_us", "sys write, 1, $buffer, 7; sys read, 0, $buffer, 9", 9},
             {"number_us", "sys format_integer, $buffer; sys format_real, $buffer", 2},
             {"start_us", "", 1},
             {"fork_us", family, 1},
             {"exit_us", family, 2},
             {"reap_us", family, 1},
             {"switch_us", family, 3},
             {"page_fault_us", "movqd 0, -8192(sp); movqd 0, -16384(sp); movqd 0, -8192(sp)", 2},
             {"signal_us", "movd $quit, buffer; sys sigvec, 5, $buffer; bpt", 1}}) {
        INFO(key);
        const auto time = [&, name = key, guest = body](int cost) {
            return runGuest(guest, reading("ab", on(1, {fmt::format("umax.{}={}", name, cost)})))
                .statistics.simulatedUs();
        };
        CHECK(time(3000) - time(1000) == Approx(2000 * times).margin(5));
    }
}
