#pragma once

#include "support/embedded.hpp"

#include <cstdint>
#include <vector>

namespace multimax::roms {

std::span<const EmbeddedFile> files();

// The boot ROM's bytes, from its first address.
std::vector<std::uint8_t> bootRom();

} // namespace multimax::roms
