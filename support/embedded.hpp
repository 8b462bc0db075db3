#pragma once

#include <span>
#include <string_view>

namespace multimax {

// A file compiled into the program by multimax_embed (cmake/Embed.cmake).
struct EmbeddedFile {
    std::string_view name;
    std::string_view contents;
};

inline const EmbeddedFile* findEmbedded(std::span<const EmbeddedFile> files,
                                        std::string_view name) {
    for (const EmbeddedFile& file : files)
        if (file.name == name)
            return &file;
    return nullptr;
}

} // namespace multimax
