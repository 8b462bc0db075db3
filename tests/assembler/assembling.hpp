#pragma once

#include "compiler/assembler/assembler.hpp"

#include <fmt/format.h>

namespace multimax::testing {

inline std::string toHex(std::string_view bytes) {
    std::string text;
    for (const char byte : bytes)
        text += fmt::format("{:02x}", static_cast<unsigned char>(byte));
    return text;
}

inline std::string fromHex(const std::string& text) {
    std::string bytes;
    for (std::size_t at = 0; at < text.size(); at += 2)
        bytes += static_cast<char>(std::stoi(text.substr(at, 2), nullptr, 16));
    return bytes;
}

inline assembler::Options rawAt(std::uint32_t origin) {
    assembler::Options options;
    options.raw = true;
    options.origin = origin;
    return options;
}

// The raw image of a source in hexadecimal, or else its errors.
inline std::string assembled(std::string_view source, std::uint32_t origin = 0) {
    try {
        return toHex(
            assembler::rawImage(assembler::assembleText(source, "t.s", rawAt(origin)).executable));
    } catch (const SourceError& error) {
        return error.what();
    }
}

} // namespace multimax::testing
