#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"
#include "ui/gui/model/workbench.hpp"

#include <random>

namespace multimax::gui::model {
namespace {

using testing::ScratchFolder;

template <std::size_t Size>
std::string bytesOf(const char (&literal)[Size]) {
    return {literal, Size - 1};
}

Setup oneCpu() {
    Setup setup;
    setup.settings.hardware.cpus = 2;
    return setup;
}

void goToLine(TextEditor& editor, std::size_t number) {
    const std::size_t start = editor.buffer().startOf(number - 1);
    editor.select({start, start});
}

std::vector<std::uint32_t> breakpointLines(Workbench& bench) {
    std::vector<std::uint32_t> lines;
    for (const lab::Breakpoint& point : bench.playback()->debugger.breakpoints())
        lines.push_back(point.line);
    return lines;
}

} // namespace

TEST_CASE("an edit changes only its own bytes, whatever the file's format") {
    // Each file, and the same with a line "é" added after the text.
    const std::pair<std::string, std::string> files[] = {
        {"", "\né"},
        {"😀\nb", "😀\nb\né"},
        {"\xEF\xBB\xBFx\r\n", "\xEF\xBB\xBFx\r\n\r\né"},
        {"\xE9\x80\x81\x93\r\ny", "\xE9\x80\x81\x93\r\ny\r\n\xE9"},
        {"\xEF\xBB\xBF\xC3(", "\xEF\xBB\xBF\xC3(\n\xE9"},
        {"\xED\xA0\x80\xE0\x80\x80\xF4\x90\x80\x80", "\xED\xA0\x80\xE0\x80\x80\xF4\x90\x80\x80\né"},
        {"x\ny\r\nz\r", "x\ny\r\nz\r\ré"},
        {"x\r\n\x1A\r\n", "x\r\n\r\né\x1A\r\n"},
        {bytesOf("x\0y"), bytesOf("x\0y\né")},
        {bytesOf("\xFF\xFE=\xD8\0\xDE\r\0\n\0"),
         bytesOf("\xFF\xFE=\xD8\0\xDE\r\0\n\0\r\0\n\0\xE9\0")},
        {bytesOf("\xFE\xFF\xDC\0\xD8\0\0\x1A!"), bytesOf("\xFE\xFF\xDC\0\xD8\0\0\n\0\xE9\0\x1A!")},
    };
    const ScratchFolder folder;
    for (const auto& [before, after] : files) {
        CAPTURE(before);
        const std::string path = folder.write("a.joyce", before);
        Document document(path);
        document.editor.move(Motion::TextEnd);
        document.editor.paste("\né");
        document.save(path);
        CHECK(readFile(path) == after);
        document.editor.undo();
        CHECK(document.modified());
        document.save(path);
        CHECK(readFile(path) == before);
    }
}

TEST_CASE("any bytes come back from being decoded and encoded") {
    const std::string likely = bytesOf("\0\r\n\x1A\x80\x8D\xA0\xC3\xD8\xDC\xED\xF0x");
    std::mt19937 random(1);
    for (const char* mark : {"", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}) {
        for (int n = 0; n < 3000; ++n) {
            std::string bytes = mark;
            for (auto size = random() % 9; size > 0; --size)
                bytes +=
                    n % 2 == 0 ? likely[random() % likely.size()] : static_cast<char>(random());
            const StoredText stored = decodeExactly(bytes);
            REQUIRE(encodeOrWiden(stored.text, stored.format) == bytes);
        }
    }
    CHECK(decodeExactly("\x80\x85\x8C\x99\x9F\xA0\xFF").text == "€…Œ™Ÿ\u00A0ÿ");
}

TEST_CASE("only well-formed UTF-8 is taken as a character, and anything else a byte at a time") {
    const std::pair<std::string_view, char32_t> good[] = {
        {"a\x80", 'a'}, {"é\x80", 0xE9}, {"€\x80", 0x20AC}, {"\xF4\x8F\xBF\xBF\x80", 0x10FFFF}};
    for (auto [bytes, code] : good) {
        CHECK(takeCharacter(bytes).code == code);
        CHECK(bytes == "\x80");
    }
    for (std::string_view bytes :
         {"\x80", "\xC3", "\xC3(", "\xE2\x82", "\xC0\x80", "\xE0\x80\x80", "\xED\xA0\x80",
          "\xF4\x90\x80\x80", "\xFF\x80\x80\x80\x80\x80\x80\x80"}) {
        const std::size_t size = bytes.size();
        CHECK_FALSE(takeCharacter(bytes).code.has_value());
        CHECK(bytes.size() == size - 1);
    }
}

TEST_CASE("undoing back to the saved text clears the modified mark") {
    const ScratchFolder folder;
    Document document(folder.write("a.s", ""));
    document.editor.type("a");
    document.save(document.name());
    document.editor.type("b");
    CHECK(document.modified());
    document.editor.undo();
    CHECK_FALSE(document.modified());
}

TEST_CASE("a character that the encoding lacks makes the file UTF-8") {
    const ScratchFolder folder;
    Document document(folder.write("a.joyce", "\xE9\r\n"));
    document.editor.type("€");
    CHECK(document.lackingCharacter().empty());
    document.editor.type("≤");
    CHECK(document.lackingCharacter() == "≤");
    CHECK_THROWS_AS(document.save(folder.path("missing/a.joyce")), InputError);
    CHECK(document.format().encoding == Encoding::Windows1252);
    document.save(document.name());
    CHECK(readFile(document.name()) == "€≤é\r\n");
    CHECK(document.lackingCharacter().empty());
}

TEST_CASE("the editor compiles what run would compile from the saved file") {
    const ScratchFolder folder;
    // Without its first character, this Latin-1 happens to be UTF-8.
    Document document(
        folder.write("a.joyce", "\xA0"
                                "agent a(io: system);\rbegin io!writestr(\"\xC3\xA9\") end.\x1A"));
    document.editor.erase(Motion::Right);
    const lab::GuestProgram edited = document.compile({});
    document.save(document.name());
    CHECK(edited.joyce()->program == joyce::compileFile(document.name()).program);
}

TEST_CASE("a new document replaces no file unasked, and spare copies replace none at all") {
    const ScratchFolder folder;
    Workbench bench(folder.write("a.s", "nop"), oneCpu(), {});
    bench.document.editor.type("#");
    folder.write("a.unsaved.s", "older");
    CHECK(bench.document.saveSpareCopy() == folder.path("a.unsaved2.s"));
    CHECK(readFile(folder.path("a.unsaved2.s")) == "#nop");
    CHECK(bench.document.modified());

    bench.create(*lab::kindOfFile("a.joyce", "").language);
    CHECK(bench.playback() == nullptr);
    CHECK_FALSE(bench.document.hasFile());
    CHECK_FALSE(bench.document.modified());
    CHECK(bench.document.wouldOverwrite(folder.write("untitled.joyce", "")));
    bench.document.editor.type("agent a; begin end.");
    CHECK(bench.rebuild());
}

TEST_CASE("breakpoints follow their lines into the next run, or it is told why not") {
    using Lines = std::vector<std::uint32_t>;
    const ScratchFolder folder;
    Workbench bench(folder.write("a.joyce", "agent a; var i: integer; begin\n"
                                            "i := 1;\ni := 1;\ni := 3;\ni := 4;\ni := 5\nend."),
                    oneCpu(), {});
    TextEditor& editor = bench.document.editor;
    for (const std::uint32_t line : {3, 4, 5})
        bench.playback()->toggleBreakpoint(0, line);

    // By way of a compilation that fails, and under another name.
    editor.paste("?\n\n");
    REQUIRE_FALSE(bench.rebuild());
    editor.breakLine();
    CHECK(bench.lineOf(bench.diagnostics().at(0)) == 0U);
    editor.select({0, 1});
    editor.erase(Motion::Left);
    bench.document.save(folder.path("b.joyce"));
    REQUIRE(bench.rebuild());
    CHECK(breakpointLines(bench) == Lines{6, 7, 8});
    CHECK(bench.breakpointChanges().empty());

    editor.select(editor.wholeLineAt(editor.buffer().startOf(7)));
    editor.erase(Motion::Left);
    goToLine(editor, 5);
    editor.paste("i := 4;\n");
    REQUIRE(bench.rebuild());
    CHECK(breakpointLines(bench) == Lines{7, 8, 5});

    editor.select(editor.wholeLineAt(editor.buffer().startOf(7)));
    editor.erase(Motion::Left);
    goToLine(editor, 5);
    editor.type("{");
    editor.move(Motion::LineEnd);
    editor.type("}");
    REQUIRE(bench.rebuild());
    CHECK(breakpointLines(bench) == Lines{7, 6});
    REQUIRE(bench.breakpointChanges().size() == 2);
    CHECK(describe(bench.breakpointChanges()[0]) == "The breakpoint on line 8 went with its line");
    CHECK(describe(bench.breakpointChanges()[1]) ==
          "The breakpoint on line 5 moved on to the code on line 6");

    bench.open(folder.path("a.joyce"));
    CHECK(breakpointLines(bench).empty());
}

TEST_CASE("breakpoints on assembly lines follow edits, and keep to an included file") {
    using Lines = std::vector<std::uint32_t>;
    const ScratchFolder folder;
    folder.write("first.inc", "nop\n");
    folder.write("part.inc", "nop\nnop\n");
    Workbench bench(folder.write("a.asm", "start: nop\n.include \"part.inc\"\nbr start\n"),
                    oneCpu(), {});
    bench.playback()->toggleBreakpoint(0, 3);
    bench.playback()->toggleBreakpoint(1, 2);
    goToLine(bench.document.editor, 2);
    bench.document.editor.paste("\n.include \"first.inc\"\n");
    REQUIRE(bench.rebuild());
    CHECK(breakpointLines(bench) == Lines{5, 2});
    CHECK(bench.breakpointChanges().empty());
    bench.playback()->run();
    bench.playback()->settle();
    CHECK(bench.playback()->notice().text == folder.path("part.inc") + ":2: breakpoint, on CPU 0");
}

TEST_CASE("warnings stay with the run, at their lines, until they are mended") {
    const ScratchFolder folder;
    const std::string path = folder.write("a.s", "start: br start\n.byte 1 << 64\n");
    Workbench bench(path, oneCpu(), {});
    bench.open(path);
    REQUIRE(bench.playback() != nullptr);
    REQUIRE(bench.count(Severity::Warning) == 1);
    CHECK(bench.count(Severity::Error) == 0);
    bench.document.editor.breakLine();
    CHECK(bench.lineOf(bench.diagnostics().front()) == 2U);
    goToLine(bench.document.editor, 3);
    bench.document.editor.type("#");
    REQUIRE(bench.rebuild());
    CHECK(bench.diagnostics().empty());
}

TEST_CASE("a new document of any language can be saved only as that language") {
    const ScratchFolder folder;
    for (const lab::Language* language : lab::languages()) {
        Document document(*language);
        for (const lab::Language* other : lab::languages()) {
            CHECK_THROWS_AS(document.save(folder.path("a") + std::string(other->storedExtension)),
                            InputError);
            for (const std::string_view extension : other->sourceExtensions) {
                const std::string path = folder.path("a") + std::string(extension);
                if (other == language)
                    CHECK_NOTHROW(document.save(path));
                else
                    CHECK_THROWS_AS(document.save(path), InputError);
            }
        }
    }
}

TEST_CASE("a breakpoint in assembly stays on its label") {
    const ScratchFolder folder;
    Workbench bench(folder.write("a.s", "start: nop\nagain: nop\nbr again\n"), oneCpu(), {});
    const std::uint32_t address = bench.playback()->debugger.breakAtSymbol("again").address;
    bench.playback()->toggleBreakpoint(address + 1);
    goToLine(bench.document.editor, 2);
    bench.document.editor.paste("nop; nop; nop\n");
    REQUIRE(bench.rebuild());
    REQUIRE(bench.playback()->debugger.breakpoints().size() == 1);
    CHECK(bench.playback()->debugger.breakpoints().front().address == address + 3);
    CHECK(bench.breakpointChanges().at(0).kind == BreakpointChange::Kind::CodeChanged);
}

} // namespace multimax::gui::model
