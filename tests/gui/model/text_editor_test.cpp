#include "support/text.hpp"
#include "tests/catch.hpp"
#include "ui/gui/model/text_editor.hpp"

#include <random>

namespace multimax::gui::model {
namespace {

// The text with | for the caret and ^ for the anchor, if that is elsewhere.
std::string picture(const TextEditor& editor) {
    const Selection& selection = editor.selection();
    std::string text = editor.text();
    text.insert(selection.caret, "|");
    if (!selection.empty())
        text.insert(selection.anchor + (selection.anchor > selection.caret ? 1 : 0), "^");
    return text;
}

TextEditor editorOf(std::string text) {
    std::size_t caret = text.find('|');
    text.erase(caret, 1);
    std::size_t anchor = text.find('^');
    if (anchor == std::string::npos) {
        anchor = caret;
    } else {
        text.erase(anchor, 1);
        caret -= anchor < caret ? 1 : 0;
    }
    TextEditor editor(text);
    editor.select({anchor, caret});
    return editor;
}

template <typename Action, typename... Arguments>
std::string after(const std::string& text, Action action, Arguments... arguments) {
    TextEditor editor = editorOf(text);
    (editor.*action)(arguments...);
    return picture(editor);
}

void typeEach(TextEditor& editor, std::string_view letters) {
    for (const char letter : letters)
        editor.type(std::string(1, letter));
}

// A string for each character, and "\n" for any line end.
struct PlainEditor {
    std::vector<std::string> characters;
    std::size_t anchor = 0;
    std::size_t caret = 0;

    void put(const std::vector<std::string>& added) {
        const auto from = static_cast<std::ptrdiff_t>(std::min(anchor, caret));
        const auto to = static_cast<std::ptrdiff_t>(std::max(anchor, caret));
        characters.insert(characters.erase(characters.begin() + from, characters.begin() + to),
                          added.begin(), added.end());
        anchor = caret = from + added.size();
    }

    void step(bool on) {
        caret = on ? std::min(caret + 1, characters.size()) : std::max<std::size_t>(caret, 1) - 1;
    }

    std::string upTo(std::size_t end) const {
        std::string text;
        for (std::size_t at = 0; at < end; ++at)
            text += characters[at];
        return text;
    }
};

} // namespace

TEST_CASE("the caret moves by characters, words and lines") {
    const auto moved = [](const std::string& text, Motion motion, bool extends = false) {
        return after(text, &TextEditor::move, motion, extends);
    };
    CHECK(moved("a|😀b", Motion::Right) == "a😀|b");
    CHECK(moved("a\r\n|b", Motion::Left) == "a|\r\nb");
    CHECK(moved("|a", Motion::Left) == "|a");
    CHECK(moved("a|", Motion::Right) == "a|");
    CHECK(moved("a^bc|d", Motion::Left) == "a|bcd");
    CHECK(moved("a|  año_1:=2", Motion::WordRight, true) == "a^  año_1|:=2");
    CHECK(moved("x := |1", Motion::WordLeft) == "x |:= 1");
    CHECK(moved("a\r\n  |b", Motion::WordLeft) == "a\r\n|  b");
    CHECK(moved("a|\r\nb", Motion::WordRight) == "a\r\n|b");
    CHECK(moved("  ab|", Motion::LineStart) == "  |ab");
    CHECK(moved("  |ab", Motion::LineStart) == "|  ab");
    CHECK(moved("|ab\r\nc", Motion::LineEnd) == "ab|\r\nc");

    TextEditor editor = editorOf("abcde|f\nx\n\téz");
    editor.moveByLines(1);
    CHECK(picture(editor) == "abcdef\nx|\n\téz");
    editor.moveByLines(1);
    CHECK(picture(editor) == "abcdef\nx\n\té|z");
    editor.moveByLines(1);
    CHECK(picture(editor) == "abcdef\nx\n\téz|");

    CHECK(TextEditor("one two\r\nx").wordAt(5) == Selection{4, 7});
    CHECK(TextEditor("one two\r\nx").wordAt(7) == Selection{4, 7});
    CHECK(TextEditor("one two\r\nx").wholeLineAt(5) == Selection{0, 9});
}

TEST_CASE("new lines take the indent and the line end of their neighbour") {
    CHECK(after("a\n \tb|c\r\n", &TextEditor::breakLine) == "a\n \tb\r\n \t|c\r\n");
    CHECK(after(" | a", &TextEditor::breakLine) == " \n | a");
    CHECK(after("a\rb|", &TextEditor::paste, "1\r\n2\n") == "a\rb1\r2\r|");
    CHECK(after("|", &TextEditor::paste, "caf\xE9") == "café|");
    CHECK(after("a\r|b\n", &TextEditor::breakLine) == "a\r\r\n|b\n");
    CHECK(after("a\rb|\nc", &TextEditor::erase, Motion::Left) == "a\r|\r\nc");
    CHECK(editorOf("^a\r\nb\r|").selectedText() == "a\nb\n");

    TextEditor emptied = editorOf("^a\r\nb|");
    emptied.erase(Motion::Left);
    emptied.breakLine();
    CHECK(emptied.text() == "\r\n");
}

TEST_CASE("lines are indented and unindented together") {
    CHECK(after("a^a\r\n\r\nb\n|c", &TextEditor::indent) == "^\taa\r\n\r\n\tb\n|c");
    CHECK(after("^\t\ta\n      b\n c|", &TextEditor::unindent) == "^\ta\n  b\nc|");
    CHECK(after("x\n | a", &TextEditor::unindent) == "x\n|a");
    CHECK(after("a|b", &TextEditor::unindent) == "a|b");
}

TEST_CASE("undo takes back a word, a run of erasing or one command") {
    TextEditor editor;
    typeEach(editor, "one two");
    editor.breakLine();
    typeEach(editor, "three");
    editor.erase(Motion::Left);
    editor.erase(Motion::Left);
    editor.move(Motion::TextStart);
    editor.erase(Motion::Right);
    editor.erase(Motion::Right);
    for (const char* text :
         {"|one two\nthr", "one two\nthree|", "one two\n|", "one two|", "one |", "|"}) {
        editor.undo();
        CHECK(picture(editor) == text);
    }
    CHECK_FALSE(editor.canUndo());
    editor.redo();
    editor.type("x");
    CHECK(picture(editor) == "one x|");
    CHECK_FALSE(editor.canRedo());
}

TEST_CASE("undo has no limit of size or number") {
    const std::string text(3'000'000, 'x');
    TextEditor editor(text);
    editor.selectAll();
    editor.erase(Motion::Left);
    for (int n = 0; n < 5000; ++n)
        editor.paste("y");
    for (int n = 0; n < 5001; ++n)
        editor.undo();
    CHECK((editor.text() == text));
}

TEST_CASE("find goes both ways, round the ends, in either case") {
    using Search = TextEditor::Search;
    CHECK(after("ab |Ab ab", &TextEditor::find, "aB", Search::Next) == "ab ^Ab| ab");
    CHECK(after("ab ^Ab| ab", &TextEditor::find, "ab", Search::Next) == "ab Ab ^ab|");
    CHECK(after("ab ^A|b ab", &TextEditor::find, "ab", Search::Here) == "ab ^Ab| ab");
    CHECK(after("≤ ^≤|", &TextEditor::find, "≤", Search::Next) == "^≤| ≤");
    CHECK(after("^ab| ab ab", &TextEditor::find, "ab", Search::Previous) == "ab ab ^ab|");
    CHECK(after("a|b", &TextEditor::find, "c", Search::Next) == "a|b");
    CHECK(TextEditor("aaaaa").matches("aa") == std::vector<std::size_t>{0, 2});
}

TEST_CASE("a line is followed through edits and their undoing") {
    const auto lineOneAfter = [](const std::string& text, const char* pasted) {
        TextEditor editor = editorOf(text);
        *pasted != 0 ? editor.paste(pasted) : editor.erase(Motion::Left);
        const std::optional<std::size_t> line = editor.buffer().follow(1, 0);
        editor.undo();
        CHECK(editor.buffer().follow(1, 0) == 1U);
        return line ? static_cast<int>(*line) : -1;
    };
    CHECK(lineOneAfter("a|\n b\nc", "\n\n") == 3);
    CHECK(lineOneAfter("a\n |b\nc", "\n") == 2);
    CHECK(lineOneAfter("a\n b|\nc", "\n") == 1);
    CHECK(lineOneAfter("a\n ^b|\nc", "x") == 1);
    CHECK(lineOneAfter("a\n| b\nc", "") == 0);
    CHECK(lineOneAfter("a\n b\n|c", "") == 1);
    CHECK(lineOneAfter("a\n^ b\n|c", "") == -1);
    CHECK(lineOneAfter("a^\n b|\nc", "") == -1);

    TextEditor editor = editorOf("^a\nb\nc|");
    editor.indent();
    CHECK(editor.buffer().follow(1, 0) == 1U);
}

TEST_CASE("random editing agrees with a plain model, and all of it can be undone") {
    const std::vector<std::string> alphabet{"a", "b", " ", "\t", "\n", "\n", "é", "😀", {'\0'}};
    for (unsigned seed = 0; seed < 40; ++seed) {
        CAPTURE(seed);
        std::mt19937 random(seed);
        PlainEditor plain;
        std::string original;
        for (int n = 0; n < 40; ++n) {
            const std::string& character =
                plain.characters.emplace_back(alphabet[random() % alphabet.size()]);
            original += character != "\n" ? character : random() % 2 == 0 ? "\r" : "\r\n";
            if (character != "\n" && random() % 4 == 0)
                original += plain.characters.emplace_back("\n");
        }
        TextEditor editor(original);
        for (int n = 0; n < 200; ++n) {
            const bool on = random() % 2 == 0;
            const Motion motion = on ? Motion::Right : Motion::Left;
            switch (random() % 6) {
            case 0: {
                const std::string& character = alphabet[random() % alphabet.size()];
                editor.type(character);
                plain.put({character});
                break;
            }
            case 1:
                editor.paste("\nq\r\n");
                plain.put({"\n", "q", "\n"});
                break;
            case 2:
                editor.erase(motion);
                if (plain.anchor == plain.caret)
                    plain.step(on);
                plain.put({});
                break;
            case 3: {
                const std::string before = editor.text();
                editor.undo();
                editor.redo();
                REQUIRE(editor.text() == before);
                [[fallthrough]];
            }
            case 4:
                plain.anchor = plain.caret = random() % (plain.characters.size() + 1);
                editor.move(Motion::TextStart);
                for (std::size_t steps = 0; steps < plain.caret; ++steps)
                    editor.move(Motion::Right);
                break;
            default: editor.move(motion, true); plain.step(on);
            }
            const TextBuffer& buffer = editor.buffer();
            std::string lines;
            for (std::size_t line = 0; line < buffer.lineCount(); ++line)
                lines += std::string(buffer.line(line)) + "\n";
            REQUIRE(lines == plain.upTo(plain.characters.size()) + "\n");
            REQUIRE(decodeText(buffer.text()) + "\n" == lines);
            REQUIRE(decodeText(buffer.between(0, editor.selection().caret)) ==
                    plain.upTo(plain.caret));
        }
        const std::string edited = editor.text();
        while (editor.canUndo())
            editor.undo();
        REQUIRE(editor.text() == original);
        while (editor.canRedo())
            editor.redo();
        REQUIRE(editor.text() == edited);
    }
}

} // namespace multimax::gui::model
