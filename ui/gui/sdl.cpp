#include "ui/gui/sdl.hpp"

#include "support/errors.hpp"

#include <dlfcn.h>

namespace multimax::gui {
namespace {

Sdl loadSdl() {
    void* library = dlopen("libSDL2-2.0.so.0", RTLD_LAZY | RTLD_LOCAL);
    if (library == nullptr)
        throw InputError(std::string("the window needs SDL2: ") + dlerror());
    const auto find = [&](const char* name) {
        void* function = dlsym(library, name);
        if (function == nullptr)
            throw InputError(std::string("the window needs SDL 2.0.20 or later, for ") + name);
        return function;
    };
#define MULTIMAX_SDL_FIND(name) reinterpret_cast<decltype(&SDL_##name)>(find("SDL_" #name)),
    return {MULTIMAX_SDL_FUNCTIONS(MULTIMAX_SDL_FIND)};
#undef MULTIMAX_SDL_FIND
}

} // namespace

const Sdl& sdl() {
    static const Sdl functions = loadSdl();
    return functions;
}

} // namespace multimax::gui
