#include "ui/gui/platform/keyboard.hpp"

#include "ui/gui/platform/sdl.hpp"

#include <imgui.h>

#include <algorithm>
#include <optional>

namespace multimax::gui {
namespace {

std::vector<KeyEvent> eventsOfFrame;
std::optional<int> frameOfClaim;

} // namespace

std::span<const KeyEvent> keyEvents() {
    return eventsOfFrame;
}

void setKeyEvents(std::vector<KeyEvent> events) {
    eventsOfFrame = std::move(events);
}

bool pressed(Key key, Modifiers modifiers) {
    const bool control = modifiers == Modifiers::Control || modifiers == Modifiers::ControlShift;
    const bool shift = modifiers == Modifiers::Shift || modifiers == Modifiers::ControlShift;
    return std::ranges::any_of(eventsOfFrame, [&](const KeyEvent& event) {
        return event.key == key && event.control == control && event.shift == shift && !event.alt &&
               !event.repeat;
    });
}

void claimKeyboard() {
    frameOfClaim = ImGui::GetFrameCount();
}

// The toolbar asks before the views are drawn, so the last frame's claim still holds.
bool keyboardIsClaimed() {
    return frameOfClaim >= ImGui::GetFrameCount() - 1;
}

std::string clipboardText() {
    char* owned = sdl().GetClipboardText();
    std::string text = owned != nullptr ? owned : "";
    sdl().free(owned);
    return text;
}

void setClipboardText(const std::string& text) {
    sdl().SetClipboardText(text.c_str());
}

} // namespace multimax::gui
