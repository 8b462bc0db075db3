#include "ui/gui/widgets/text_field.hpp"

namespace multimax::gui {
namespace {

struct FocusedField {
    ImGuiID id;
    int frame; // in which it was last drawn
    TextLine line;
};

std::optional<FocusedField> focusedField;

} // namespace

void TextLine::set(std::string text) {
    editor_ = model::TextEditor(std::move(text));
    editor_.selectAll();
    area_ = TextArea(TextArea::Shape::OneLine);
    untouched_ = true;
}

bool TextLine::take(const KeyEvent& event) {
    const bool taken = area_.take(editor_, event);
    untouched_ &= !taken;
    return taken;
}

bool TextLine::draw(const char* name, float width, bool focused, std::string_view placeholder) {
    Box box = remainingSpace();
    box.right = box.left + width;
    box.bottom = box.top + ImGui::GetFrameHeight();
    const bool clicked = area_.draw(name, editor_, box, focused, {.placeholder = placeholder});
    if (clicked && std::exchange(untouched_, false))
        editor_.selectAll();
    return clicked;
}

bool textField(const char* name, std::string& text, std::string_view placeholder, float width) {
    const ImGuiID id = ImGui::GetID(name);
    const int frame = ImGui::GetFrameCount();
    if (width == 0)
        width = ImGui::GetContentRegionAvail().x;
    if (focusedField &&
        (focusedField->frame < frame - 1 || ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup)))
        focusedField.reset();
    if (!focusedField || focusedField->id != id) {
        if (TextLine line(text); line.draw(name, width, false, placeholder)) {
            focusedField = {id, frame, std::move(line)};
            claimKeyboard();
        }
        return false;
    }
    focusedField->frame = frame;
    TextLine& line = focusedField->line;
    for (const KeyEvent& event : keyEvents())
        line.take(event);
    text = line.text();
    const bool clicked = line.draw(name, width, true, placeholder);
    const bool entered = pressed(Key::Enter);
    if (entered || pressed(Key::Escape) ||
        (ImGui::IsMouseClicked(ImGuiMouseButton_Left) && !clicked))
        focusedField.reset();
    return entered;
}

} // namespace multimax::gui
