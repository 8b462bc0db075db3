#include "ui/gui/platform/icon.hpp"

#include <algorithm>
#include <cstdint>

namespace multimax::gui {
namespace {

struct IconPart {
    SDL_Rect box;
    int radius;
    std::uint32_t rgb;
};

constexpr int iconSize = 128;
constexpr IconPart iconParts[] = {{{4, 4, 120, 120}, 24, 0x1C2430}, {{28, 44, 8, 40}, 0, 0xD9E0EA},
                                  {{60, 44, 8, 40}, 0, 0xD9E0EA},   {{92, 44, 8, 40}, 0, 0xD9E0EA},
                                  {{12, 58, 104, 12}, 6, 0xF2B441}, {{20, 24, 24, 24}, 4, 0x4FA8F0},
                                  {{52, 24, 24, 24}, 4, 0x58CF8F},  {{84, 24, 24, 24}, 4, 0x4FA8F0},
                                  {{20, 80, 24, 24}, 4, 0x4FA8F0},  {{52, 80, 24, 24}, 4, 0x4FA8F0},
                                  {{84, 80, 24, 24}, 4, 0x58CF8F}};

void paintRounded(SDL_Surface& surface, const IconPart& part) {
    const auto& [box, radius, rgb] = part;
    for (int y = 0; y < box.h; ++y) {
        auto* row = static_cast<std::uint32_t*>(surface.pixels) + (box.y + y) * surface.pitch / 4;
        for (int x = 0; x < box.w; ++x) {
            const int across = std::max(0, radius - std::min(x, box.w - 1 - x));
            const int down = std::max(0, radius - std::min(y, box.h - 1 - y));
            if (across * across + down * down <= radius * radius)
                row[box.x + x] = 0xFF000000 | rgb;
        }
    }
}

} // namespace

void setIcon(SDL_Window& window) {
    SDL_Surface* surface =
        sdl().CreateRGBSurfaceWithFormat(0, iconSize, iconSize, 32, SDL_PIXELFORMAT_ARGB8888);
    if (surface == nullptr)
        return;
    for (const IconPart& part : iconParts)
        paintRounded(*surface, part);
    sdl().SetWindowIcon(&window, surface);
    sdl().FreeSurface(surface);
}

} // namespace multimax::gui
