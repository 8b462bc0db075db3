// What was pressed and typed in this frame, in the same terms on every layout and system.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace multimax::gui {

// A letter, digit or sign has its ASCII code. The keypad gives the same keys as the main block.
// clang-format off
enum class Key : std::uint8_t {
    None,
    Space = ' ', Plus = '+', Comma, Minus, Period, Equals = '=',
    LeftBracket = '[', RightBracket = ']',
    Digit0 = '0', Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9,
    A = 'a', B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z,
    Tab = 128, Enter, Escape, Backspace, Delete, Insert,
    Left, Right, Up, Down, Home, End, PageUp, PageDown,
    F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12
};
// clang-format on

// Either a key or text. Typing "a" gives two events: Key::A, then the text. With Ctrl held there
// is no text.
struct KeyEvent {
    Key key = Key::None;
    std::string text{};   // UTF-8, with no control characters
    bool control = false; // Cmd too, on macOS
    bool shift = false;
    bool alt = false;    // not AltGr
    bool repeat = false; // the key is being held down
};

// In order. A frame has at most one new press, and that comes first, so a shortcut never overtakes
// the text that was typed before it.
std::span<const KeyEvent> keyEvents();
void setKeyEvents(std::vector<KeyEvent> events);

enum class Modifiers : std::uint8_t { None, Control, Shift, ControlShift };

// Newly in this frame, and with exactly these modifiers.
bool pressed(Key key, Modifiers modifiers = Modifiers::None);

// A widget calls this in each frame in which it has the focus, so that letters are not shortcuts.
void claimKeyboard();
bool keyboardIsClaimed();

std::string clipboardText();
void setClipboardText(const std::string& text);

} // namespace multimax::gui
