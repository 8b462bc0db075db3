// SDL2 brings some fifty shared libraries with it, which would slow the start of every command.
// So it is called through this table, and on Linux loaded on first use.
#pragma once

#define SDL_MAIN_HANDLED
#include <SDL.h>

// clang-format off
#define MULTIMAX_SDL_FUNCTIONS(X)                                                                  \
    X(CreateRGBSurfaceWithFormat) X(CreateRenderer) X(CreateSoftwareRenderer) X(CreateTexture)     \
    X(CreateWindow) X(DestroyRenderer) X(DestroyTexture) X(DestroyWindow) X(FreeSurface)           \
    X(GetClipboardText) X(GetCurrentVideoDriver) X(GetDisplayUsableBounds) X(GetError)             \
    X(GetRendererOutputSize) X(GetScancodeFromKey) X(Init) X(PollEvent) X(Quit) X(RenderClear)     \
    X(RenderFlush) X(RenderGeometryRaw) X(RenderPresent) X(RenderSetClipRect) X(SetClipboardText)  \
    X(SetHint) X(SetMainReady) X(SetRenderDrawBlendMode) X(SetRenderDrawColor)                     \
    X(SetTextureBlendMode) X(SetWindowIcon) X(SetWindowMinimumSize) X(SetWindowTitle)              \
    X(UpdateTexture) X(WaitEventTimeout) X(free) X(setenv)
// clang-format on

namespace multimax::gui {

struct Sdl {
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member
#define MULTIMAX_SDL_MEMBER(name) decltype(&SDL_##name) name;
    MULTIMAX_SDL_FUNCTIONS(MULTIMAX_SDL_MEMBER)
#undef MULTIMAX_SDL_MEMBER
};

// Throws InputError if SDL2 is not installed.
const Sdl& sdl();

} // namespace multimax::gui
