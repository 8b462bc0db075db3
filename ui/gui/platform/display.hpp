// Where ImGui's frames go: a window, or a picture in memory.
#pragma once

#include "ui/gui/platform/sdl.hpp"

#include <imgui.h>

#include <memory>
#include <span>
#include <string>

namespace multimax::gui {

using Texture = std::unique_ptr<SDL_Texture, void (*)(SDL_Texture*)>;

class Display {
public:
    enum class Kind : std::uint8_t { Window, Picture };

    // A size of 0 is chosen to suit the screen. Throws InputError.
    Display(Kind kind, int width, int height);
    Display(const Display&) = delete;
    Display& operator=(const Display&) = delete;
    ~Display();

    ImVec2 size() const;
    void setTitle(const std::string& title);

    // It must not outlive the display.
    Texture makeTexture(int width, std::span<const ImU32> pixels) const;

    // Call it after changing ImGui's fonts.
    void uploadFonts();

    void draw(const ImDrawData& data);
    void savePng(const std::string& path) const;

private:
    void openWindow(int width, int height);

    SDL_Window* window_ = nullptr;
    SDL_Surface* surface_ = nullptr;
    SDL_Renderer* renderer_ = nullptr;
    Texture fonts_{nullptr, nullptr};
    std::string title_;
};

} // namespace multimax::gui
