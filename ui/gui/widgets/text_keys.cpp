#include "ui/gui/widgets/text_keys.hpp"

namespace multimax::gui {
namespace {

using model::Motion;
using model::TextEditor;

// The system's clipboard ends a text at a NUL, so it gets the text without them, and the whole is
// kept here for as long as that is still on it.
std::string lastCopied;

std::string withoutNuls(std::string text) {
    std::erase(text, '\0');
    return text;
}

void copySelection(const TextEditor& editor) {
    if (editor.selection().empty())
        return;
    lastCopied = editor.selectedText();
    setClipboardText(withoutNuls(lastCopied));
}

std::string textToPaste() {
    const std::string text = clipboardText();
    return model::withLineEnds(text, "\n") == withoutNuls(lastCopied) ? lastCopied : text;
}

bool isPaste(const KeyEvent& event) {
    return (event.key == Key::V && event.control) || (event.key == Key::Insert && event.shift);
}

bool isCut(const KeyEvent& event) {
    return (event.key == Key::X && event.control) ||
           (event.key == Key::Delete && event.shift && !event.control);
}

std::optional<Motion> motionOf(const KeyEvent& event) {
    switch (event.key) {
    case Key::Left:
    case Key::Backspace: return event.control ? Motion::WordLeft : Motion::Left;
    case Key::Right:
    case Key::Delete: return event.control ? Motion::WordRight : Motion::Right;
    case Key::Home: return event.control ? Motion::TextStart : Motion::LineStart;
    case Key::End: return event.control ? Motion::TextEnd : Motion::LineEnd;
    default: return std::nullopt;
    }
}

bool editWithControl(TextEditor& editor, const KeyEvent& event) {
    switch (event.key) {
    case Key::A: editor.selectAll(); break;
    case Key::C:
    case Key::Insert: copySelection(editor); break;
    case Key::Y: editor.redo(); break;
    case Key::Z: event.shift ? editor.redo() : editor.undo(); break;
    default: return false;
    }
    return true;
}

void pressTab(TextEditor& editor, bool backwards) {
    const model::Selection& selection = editor.selection();
    if (backwards)
        editor.unindent();
    else if (editor.buffer().lineAt(selection.from()) != editor.buffer().lineAt(selection.to()))
        editor.indent();
    else
        editor.type("\t");
}

} // namespace

bool editLine(TextEditor& editor, const KeyEvent& event) {
    if (!event.text.empty()) {
        editor.type(event.text);
    } else if (isPaste(event)) {
        const std::string text = textToPaste();
        editor.paste(text.substr(0, text.find_first_of("\r\n")));
    } else if (isCut(event) && !editor.selection().empty()) {
        copySelection(editor);
        editor.erase(Motion::Left);
    } else if (const std::optional<Motion> motion = motionOf(event)) {
        if (event.key == Key::Backspace || event.key == Key::Delete)
            editor.erase(*motion);
        else
            editor.move(*motion, event.shift);
    } else {
        return event.control && editWithControl(editor, event);
    }
    return true;
}

bool editLines(TextEditor& editor, const KeyEvent& event, std::ptrdiff_t pageLines) {
    if (isPaste(event)) {
        editor.paste(textToPaste());
        return true;
    }
    if (event.control || event.alt)
        return editLine(editor, event);
    switch (event.key) {
    case Key::Up: editor.moveByLines(-1, event.shift); break;
    case Key::Down: editor.moveByLines(1, event.shift); break;
    case Key::PageUp: editor.moveByLines(-pageLines, event.shift); break;
    case Key::PageDown: editor.moveByLines(pageLines, event.shift); break;
    case Key::Enter: editor.breakLine(); break;
    case Key::Tab: pressTab(editor, event.shift); break;
    default: return editLine(editor, event);
    }
    return true;
}

} // namespace multimax::gui
