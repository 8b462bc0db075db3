// What is kept of a text that may be too long to keep.
#pragma once

#include "umax_shim/files.hpp"

#include <compare>

namespace multimax::lab {

// Tells two texts apart without holding either.
struct TextDigest {
    std::uint64_t bytes = 0;
    std::uint64_t hash = 0xCBF29CE484222325; // 64-bit FNV-1a

    void add(std::string_view more) {
        bytes += more.size();
        for (const char byte : more)
            hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
    }

    // NOLINTNEXTLINE(modernize-use-nullptr): the check mistakes the implicit comparison with 0
    auto operator<=>(const TextDigest&) const = default;
};

// A guest's output, of which only the beginning stays in memory.
class KeptText : public umax::TextFile {
public:
    explicit KeptText(std::size_t mostBytes) : mostBytes_(mostBytes) {}

    void write(std::string_view bytes) override {
        digest.add(bytes);
        TextFile::write(bytes.substr(0, mostBytes_ - text.size()));
    }

    TextDigest digest;

private:
    std::size_t mostBytes_;
};

} // namespace multimax::lab
