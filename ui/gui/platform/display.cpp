#include "ui/gui/platform/display.hpp"

#include "support/files.hpp"
#include "ui/gui/platform/fonts.hpp"
#include "ui/gui/platform/icon.hpp"
#include "ui/gui/platform/imgui_compat.hpp"

#include <stb_image_write.h>

#include <algorithm>
#include <cstdlib>

namespace multimax::gui {
namespace {

template <class T>
T* required(T* made, const char* what) {
    if (made == nullptr)
        throw InputError(std::string("cannot make ") + what + ": " + sdl().GetError());
    return made;
}

#ifdef __linux__
constexpr const char* displayAdvice = "set DISPLAY, or save a picture with --screenshot PNG";

// With none named, SDL would take over the text console.
bool mayHaveDisplay() {
    const auto named = [](const char* variable) {
        const char* value = std::getenv(variable);
        return value != nullptr && *value != 0;
    };
    return named("DISPLAY") || named("WAYLAND_DISPLAY") || named("SDL_VIDEODRIVER");
}
#else
constexpr const char* displayAdvice = "save a picture with --screenshot PNG";

bool mayHaveDisplay() {
    return true;
}
#endif

void startVideo() {
    sdl().SetMainReady();
    sdl().SetHint(SDL_HINT_APP_NAME, "Multimax");
    sdl().SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    sdl().SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    sdl().SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    // The name by which a desktop finds the window's entry. The last is for SDL2 on top of SDL3.
    for (const char* variable :
         {"SDL_VIDEO_X11_WMCLASS", "SDL_VIDEO_WAYLAND_WMCLASS", "SDL_APP_ID"})
        sdl().setenv(variable, "multimax", 0);
    const bool started = mayHaveDisplay() && sdl().Init(SDL_INIT_VIDEO) == 0;
    // With no display, SDL falls back in silence to a driver that shows nothing.
    const std::string_view driver = started ? sdl().GetCurrentVideoDriver() : "";
    if (!started || driver == "offscreen" || driver == "dummy" || driver == "evdev")
        throw InputError(std::string("there is no display to open a window on; ") + displayAdvice);
}

} // namespace

Display::Display(Kind kind, int width, int height) {
    if (kind == Kind::Window) {
        openWindow(width, height);
    } else {
        surface_ = required(sdl().CreateRGBSurfaceWithFormat(0, width != 0 ? width : 1280,
                                                             height != 0 ? height : 720, 32,
                                                             SDL_PIXELFORMAT_RGBA32),
                            "a picture");
        renderer_ = required(sdl().CreateSoftwareRenderer(surface_), "a renderer");
    }
    sdl().SetRenderDrawBlendMode(renderer_, SDL_BLENDMODE_BLEND);
    compat::createContext();
    ImGuiIO& io = ImGui::GetIO();
    io.IniFilename = io.LogFilename = nullptr;
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
}

void Display::openWindow(int width, int height) {
    startVideo();
    if (width == 0) {
        SDL_Rect screen{0, 0, 1280, 720};
        sdl().GetDisplayUsableBounds(0, &screen);
        height = std::min(screen.h, std::max(720, screen.h * 4 / 5));
        width = std::min(screen.w, height * 16 / 9);
    }
    window_ =
        required(sdl().CreateWindow("Multimax", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                    width, height, SDL_WINDOW_RESIZABLE),
                 "a window");
    setIcon(*window_);
    sdl().SetWindowMinimumSize(window_, 800, 450);
    renderer_ = required(sdl().CreateRenderer(window_, -1, 0), "a renderer");
}

Display::~Display() {
    ImGui::DestroyContext();
    fonts_.reset();
    sdl().DestroyRenderer(renderer_);
    if (window_ != nullptr)
        sdl().DestroyWindow(window_);
    sdl().FreeSurface(surface_);
    sdl().Quit();
}

ImVec2 Display::size() const {
    int width = 0;
    int height = 0;
    sdl().GetRendererOutputSize(renderer_, &width, &height);
    return {static_cast<float>(width), static_cast<float>(height)};
}

void Display::setTitle(const std::string& title) {
    if (window_ != nullptr && title != title_)
        sdl().SetWindowTitle(window_, drawable(title).c_str());
    title_ = title;
}

Texture Display::makeTexture(int width, std::span<const ImU32> pixels) const {
    const int height = static_cast<int>(pixels.size()) / width;
    Texture texture(required(sdl().CreateTexture(renderer_, SDL_PIXELFORMAT_ABGR8888,
                                                 SDL_TEXTUREACCESS_STATIC, width, height),
                             "a texture"),
                    sdl().DestroyTexture);
    sdl().UpdateTexture(texture.get(), nullptr, pixels.data(), 4 * width);
    sdl().SetTextureBlendMode(texture.get(), SDL_BLENDMODE_BLEND);
    return texture;
}

void Display::uploadFonts() {
    unsigned char* pixels = nullptr;
    int width = 0;
    int height = 0;
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    atlas.GetTexDataAsRGBA32(&pixels, &width, &height);
    fonts_ = makeTexture(
        width, {reinterpret_cast<const ImU32*>(pixels), static_cast<std::size_t>(width * height)});
    atlas.SetTexID(compat::idOf(fonts_.get()));
}

void Display::draw(const ImDrawData& data) {
    sdl().RenderSetClipRect(renderer_, nullptr);
    sdl().SetRenderDrawColor(renderer_, 0, 0, 0, 255);
    sdl().RenderClear(renderer_);
    for (const ImDrawList* list : compat::listsOf(data)) {
        for (const ImDrawCmd& command : list->CmdBuffer) {
            const ImVec4& box = command.ClipRect;
            const SDL_Rect clip{static_cast<int>(box.x), static_cast<int>(box.y),
                                static_cast<int>(box.z) - static_cast<int>(box.x),
                                static_cast<int>(box.w) - static_cast<int>(box.y)};
            if (clip.w <= 0 || clip.h <= 0 || command.ElemCount == 0)
                continue;
            sdl().RenderSetClipRect(renderer_, &clip);
            const ImDrawVert* vertices = list->VtxBuffer.Data + command.VtxOffset;
            constexpr int stride = sizeof(ImDrawVert);
            sdl().RenderGeometryRaw(renderer_, compat::textureOf(command), &vertices->pos.x, stride,
                                    reinterpret_cast<const SDL_Color*>(&vertices->col), stride,
                                    &vertices->uv.x, stride,
                                    list->VtxBuffer.Size - static_cast<int>(command.VtxOffset),
                                    list->IdxBuffer.Data + command.IdxOffset,
                                    static_cast<int>(command.ElemCount), sizeof(ImDrawIdx));
        }
    }
    sdl().RenderPresent(renderer_);
}

void Display::savePng(const std::string& path) const {
    sdl().RenderFlush(renderer_);
    std::string png;
    const auto append = [](void* to, void* bytes, int count) {
        static_cast<std::string*>(to)->append(static_cast<const char*>(bytes), count);
    };
    if (stbi_write_png_to_func(append, &png, surface_->w, surface_->h, 4, surface_->pixels,
                               surface_->pitch) == 0)
        throw InputError("cannot encode " + path);
    writeFile(path, png);
}

} // namespace multimax::gui
