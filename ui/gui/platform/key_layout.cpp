#include "ui/gui/platform/key_layout.hpp"

#include <utility>

namespace multimax::gui {
namespace {

#ifdef __APPLE__
constexpr int controlModifiers = KMOD_CTRL | KMOD_GUI;
#else
constexpr int controlModifiers = KMOD_CTRL;
#endif

constexpr std::pair<SDL_Keycode, Key> namedKeys[] = {
    {SDLK_TAB, Key::Tab},        {SDLK_RETURN, Key::Enter},
    {SDLK_ESCAPE, Key::Escape},  {SDLK_BACKSPACE, Key::Backspace},
    {SDLK_DELETE, Key::Delete},  {SDLK_INSERT, Key::Insert},
    {SDLK_LEFT, Key::Left},      {SDLK_RIGHT, Key::Right},
    {SDLK_UP, Key::Up},          {SDLK_DOWN, Key::Down},
    {SDLK_HOME, Key::Home},      {SDLK_END, Key::End},
    {SDLK_PAGEUP, Key::PageUp},  {SDLK_PAGEDOWN, Key::PageDown},
    {SDLK_KP_ENTER, Key::Enter}, {SDLK_KP_PLUS, Key::Plus},
    {SDLK_KP_MINUS, Key::Minus}, {SDLK_KP_EQUALS, Key::Equals}};

struct KeypadKey {
    SDL_Keycode code;
    Key withNumLock;
    Key without;
};

constexpr KeypadKey keypadKeys[] = {
    {SDLK_KP_0, Key::Digit0, Key::Insert},     {SDLK_KP_1, Key::Digit1, Key::End},
    {SDLK_KP_2, Key::Digit2, Key::Down},       {SDLK_KP_3, Key::Digit3, Key::PageDown},
    {SDLK_KP_4, Key::Digit4, Key::Left},       {SDLK_KP_5, Key::Digit5, Key::None},
    {SDLK_KP_6, Key::Digit6, Key::Right},      {SDLK_KP_7, Key::Digit7, Key::Home},
    {SDLK_KP_8, Key::Digit8, Key::Up},         {SDLK_KP_9, Key::Digit9, Key::PageUp},
    {SDLK_KP_PERIOD, Key::Period, Key::Delete}};

bool isDigitOrSign(int character) {
    return character > 0 && character < 128 &&
           std::string_view("0123456789+,-.=[]").find(static_cast<char>(character)) !=
               std::string_view::npos;
}

SDL_Scancode placeOf(SDL_Keycode code) {
    return sdl().GetScancodeFromKey(code);
}

// The Belgian layout has the same letters, and a key of its own for minus.
bool layoutIsFrench() {
    return placeOf(SDLK_a) == SDL_SCANCODE_Q && placeOf(SDLK_MINUS) != SDL_SCANCODE_EQUALS;
}

// The key in the same place on an American keyboard.
Key keyAt(SDL_Scancode place) {
    if (place >= SDL_SCANCODE_A && place <= SDL_SCANCODE_Z)
        return static_cast<Key>('a' + (place - SDL_SCANCODE_A));
    if (place >= SDL_SCANCODE_1 && place <= SDL_SCANCODE_0)
        return static_cast<Key>('0' + (place - SDL_SCANCODE_1 + 1) % 10);
    switch (place) {
    case SDL_SCANCODE_LEFTBRACKET: return Key::LeftBracket;
    case SDL_SCANCODE_RIGHTBRACKET: return Key::RightBracket;
    case SDL_SCANCODE_COMMA: return Key::Comma;
    case SDL_SCANCODE_PERIOD: return Key::Period;
    default: return Key::None;
    }
}

Key keyOf(const SDL_Keysym& symbol) {
    const SDL_Keycode code = symbol.sym;
    const bool shift = (symbol.mod & KMOD_SHIFT) != 0;
    for (const auto& [named, key] : namedKeys)
        if (code == named)
            return key;
    for (const KeypadKey& key : keypadKeys)
        if (code == key.code)
            return (symbol.mod & KMOD_NUM) != 0 && !shift ? key.withNumLock : key.without;
    if (code >= SDLK_F1 && code <= SDLK_F12)
        return static_cast<Key>(static_cast<int>(Key::F1) + (code - SDLK_F1));
    // SDL reports the top row of a French keyboard as digits, and so hides its minus.
    if (code == SDLK_6 && !shift && layoutIsFrench())
        return Key::Minus;
    if (code == SDLK_SPACE || (code >= SDLK_a && code <= SDLK_z) || isDigitOrSign(code))
        return static_cast<Key>(code);
    // Russian and Greek keyboards have the Latin letters printed beside their own.
    const bool isInTopRow = symbol.scancode >= SDL_SCANCODE_1 && symbol.scancode <= SDL_SCANCODE_0;
    return isInTopRow || placeOf(SDLK_s) == SDL_SCANCODE_UNKNOWN ? keyAt(symbol.scancode)
                                                                 : Key::None;
}

} // namespace

KeyEvent modifiersOf(const SDL_Keysym& symbol) {
    // Windows reports AltGr as the left Ctrl with the right Alt.
    const bool altGr = (symbol.mod & (KMOD_RALT | KMOD_MODE)) != 0;
    return {.control = (symbol.mod & controlModifiers & ~(altGr ? KMOD_LCTRL : 0)) != 0,
            .shift = (symbol.mod & KMOD_SHIFT) != 0,
            .alt = (symbol.mod & KMOD_LALT) != 0};
}

KeyEvent meaningOf(const SDL_Keysym& symbol, std::string_view typed) {
    KeyEvent event = modifiersOf(symbol);
    if (typed.size() == 1 && isDigitOrSign(typed.front())) {
        // Whatever it took to type the sign is a part of it: "[" is AltGr+8 on a German keyboard.
        return {.key = static_cast<Key>(typed.front()), .control = event.control};
    }
    const bool typedWithAltGr = !typed.empty() && (symbol.mod & (KMOD_RALT | KMOD_MODE)) != 0;
    event.key = typedWithAltGr ? Key::None : keyOf(symbol);
    return event;
}

} // namespace multimax::gui
