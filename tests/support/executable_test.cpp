#include "support/coff.hpp"
#include "tests/catch.hpp"

#include <random>

using namespace multimax;
using namespace std::string_literals;
using Catch::Contains;

namespace {

Executable sample() {
    return {{{SectionKind::Text, 0x1000, 2, {0xA2, 0xE2}},
             {SectionKind::Data, 0x2000, 1, {0x07}},
             {SectionKind::Bss, 0x2010, 0x20, {}}},
            {{"start", 0x1001, true}, {"record_size", 12, false}, {"far_away", 0x9000, true}},
            0x1001};
}

// Version 1 of the format. Files like this exist: never change these bytes.
std::string pinnedFile() {
    std::string file = "\x54\x01\x03\0\0\0\0\0\x01\x20\0\0\x03\0\0\0\x28\0\x07\0"
                       "\x0B\x01\x01\0\x02\0\0\0\x01\0\0\0\x20\0\0\0\0\0\0\0\0\0\0\0"
                       "\x01\x10\0\0\0\x10\0\0\0\x20\0\0\0\0\x04\x02"
                       ".text\0\0\0\0\x10\0\0\0\x10\0\0\x02\0\0\0\0\x10\0\0"
                       "\0\0\0\0\0\0\0\0\0\0\0\0\x20\0\0\0\0\0\0\0\0\0\0\0"
                       ".data\0\0\0\0\x20\0\0\0\x20\0\0\x01\0\0\0\0\x20\0\0"
                       "\0\0\0\0\0\0\0\0\0\0\0\0\x40\0\0\0\0\0\0\0\0\0\0\0"
                       ".bss\0\0\0\0\x10\x20\0\0\x10\x20\0\0\x20\0\0\0\0\0\0\0"
                       "\0\0\0\0\0\0\0\0\0\0\0\0\x80\0\0\0\0\0\0\0\0\0\0\0"s;
    file.resize(0x1000);
    file += "\xA2\xE2";
    file.resize(0x2000);
    return file + "\x07"
                  "start\0\0\0\x01\x10\0\0\x01\0\0\0\x02\0"
                  "\0\0\0\0\x04\0\0\0\x0C\0\0\0\xFF\xFF\0\0\x03\0"
                  "far_away\0\x90\0\0\xFF\xFF\0\0\x06\0"
                  "\x10\0\0\0record_size\0"s;
}

Executable sampleWithLines() {
    Executable executable = sample();
    executable.lines = {{{"a.s"}, {"\xC3\xA9 b/a long\n\"name\".inc"}},
                        {{0x1000, 1, {1, 70'000}}, {0x1001, 1, {0, 2}}}};
    return executable;
}

// Files like this exist too.
std::string pinnedLines() {
    return "LINE\x02\0\0\0\x02\0\0\0"
           "\x03\0\0\0a.s"
           "\x16\0\0\0\xC3\xA9 b/a long\n\"name\".inc"
           "\0\x10\0\0\x01\0\0\0\x01\0\0\0\x70\x11\x01\0"
           "\x01\x10\0\0\x01\0\0\0\0\0\0\0\x02\0\0\0"s;
}

} // namespace

TEST_CASE("version 1 of the format is read and written") {
    CHECK(readCoff(pinnedFile(), "a.out") == sample());
    CHECK(writeCoff(sample()) == pinnedFile());
    CHECK(isCoff(pinnedFile()));
    CHECK_FALSE(isCoff("T"));
}

TEST_CASE("source lines follow the strings, without their text") {
    Executable program = sampleWithLines();
    CHECK(readCoff(pinnedFile() + pinnedLines(), "a.out") == program);
    program.lines.files[0].text = "nop\nbpt\n";
    CHECK(writeCoff(program) == pinnedFile() + pinnedLines());
}

TEST_CASE("other bytes after the strings are ignored") {
    CHECK(readCoff(pinnedFile() + std::string(512, '\0'), "a.out") == sample());
}

TEST_CASE("a line table that is cut short is refused") {
    for (std::size_t length = 4; length < pinnedLines().size(); ++length)
        REQUIRE_THROWS_WITH(readCoff(pinnedFile() + pinnedLines().substr(0, length), "a.out"),
                            Contains("truncated, ending before its line table"));
}

TEST_CASE("a damaged line table is refused with the reason") {
    constexpr int firstSpan = 45, secondSpan = 61;
    const auto [offset, bytes, reason] = GENERATE_COPY(table<int, std::string, std::string>({
        {4, "\0"s, "has 0 files"},
        {4, "\xFF\xFF\xFF\xFF", "has 4294967295 files"},
        {8, "\xFF\xFF\xFF\xFF", "truncated"},
        {12, "\xFF\xFF\xFF\xFF", "truncated"},
        {firstSpan + 4, "\x02", "not in address order"},
        {secondSpan, "\x02", "outside its text and data"},
        {secondSpan, "\x10\x20", "outside its text and data"}, // in .bss
        {secondSpan + 4, "\0"s, "outside its text and data"},
        {secondSpan + 4, "\xFF\xFF\xFF\xFF", "outside its text and data"},
        {secondSpan + 8, "\x02", "does not exist"},
        {secondSpan + 12, "\0"s, "does not exist"},
        {secondSpan + 15, "\x80", "does not exist"},
    }));
    CHECK_THROWS_WITH(
        readCoff(pinnedFile() + pinnedLines().replace(offset, bytes.size(), bytes), "a.out"),
        Contains("cannot load a.out") && Contains("line table") && Contains(reason));
}

TEST_CASE("a file cut anywhere is refused") {
    const std::string file = pinnedFile();
    for (std::size_t length = 2; length < file.size(); ++length)
        REQUIRE_THROWS_WITH(readCoff(file.substr(0, length), "a.out"), Contains("truncated"));
}

TEST_CASE("a damaged file is refused with the reason") {
    const auto [offset, bytes, reason] = GENERATE(table<int, std::string, std::string>({
        {0, "MZ", "not a Multimax COFF file"},
        {2, "\xFF", "255 sections"},
        {12, "\xFF\xFF\xFF\xFF", "truncated"},
        {18, "\x01", "not marked as an executable"},
        {20, "\x01", "unknown magic"},
        {22, "\x02", "version, 2, is newer"},
        {45, "\x80", "entry point"},
        {92, "\x01", "needs relocating"},
        {96, "\x01", "unknown flags"},
        {121, "\x10", ".data overlaps or precedes"},
        {129, "\x10", ".data overlaps an earlier part"},
        {168, "\xF0\xFF\xFF\xFF", ".bss wraps"},
        {175, "\x7F", "over the limit"},
        {0x2001, "\x1B", "not text"},
        {0x2001 + 12, "\x09", "does not exist"},
        {0x2001 + 22, "\x7F", "outside the string table"},
    }));
    CHECK_THROWS_WITH(readCoff(pinnedFile().replace(offset, bytes.size(), bytes), "a.out"),
                      Contains("cannot load a.out") && Contains(reason));
}

TEST_CASE("whatever survives random damage is sound") {
    std::mt19937 random(524);
    for (int round = 0; round < 3000; ++round) {
        std::string file = pinnedFile() + pinnedLines();
        const std::size_t tables = 70 + pinnedLines().size();
        const std::size_t at =
            round % 2 == 0 ? random() % 204 : file.size() - 1 - random() % tables;
        file[at] = static_cast<char>(random());
        try {
            const Executable loaded = readCoff(file, "a.out");
            REQUIRE(readCoff(writeCoff(loaded), "b.out") == loaded);
        } catch (const InputError& error) {
            REQUIRE_THAT(error.what(), Contains("cannot load a.out"));
        }
    }
}

TEST_CASE("symbols are found by name and by address") {
    Executable program = sample();
    program.symbols.push_back({"buffer", 0x2012, true});
    program.symbols.push_back({"number", 0x2014, false});
    CHECK(program.findSymbol("record_size")->value == 12);
    CHECK(program.findSymbol("Start") == nullptr);
    CHECK(program.describeAddress(0x1001) == "start");
    CHECK(program.describeAddress(0x202E) == "buffer+0x1c");
    CHECK(program.describeAddress(0x1000).empty());
    CHECK(program.describeAddress(0x2000).empty());
    CHECK(program.describeAddress(0x2030).empty());
}
