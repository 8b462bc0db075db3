#include "ui/gui/platform/sdl.hpp"

#include "support/errors.hpp"

#ifdef MULTIMAX_SDL_FILE
#include <dlfcn.h>
#endif

namespace multimax::gui {
namespace {

Sdl loadSdl() {
#ifdef MULTIMAX_SDL_FILE
    void* library = dlopen(MULTIMAX_SDL_FILE, RTLD_LAZY | RTLD_LOCAL);
    if (library == nullptr)
        throw InputError(std::string("the window needs SDL2: ") + dlerror());
    const auto find = [&](const char* name) {
        void* function = dlsym(library, name);
        if (function == nullptr)
            throw InputError(std::string("the window needs SDL 2.0.20 or later, for ") + name);
        return function;
    };
#define MULTIMAX_SDL_FIND(name) reinterpret_cast<decltype(&SDL_##name)>(find("SDL_" #name)),
#else
#define MULTIMAX_SDL_FIND(name) &SDL_##name,
#endif
    return {MULTIMAX_SDL_FUNCTIONS(MULTIMAX_SDL_FIND)};
#undef MULTIMAX_SDL_FIND
}

} // namespace

const Sdl& sdl() {
    static const Sdl functions = loadSdl();
    return functions;
}

} // namespace multimax::gui
