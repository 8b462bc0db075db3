#include "roms/roms.hpp"

#include "support/coff.hpp"

namespace multimax::roms {

std::vector<std::uint8_t> bootRom() {
    const EmbeddedFile& image = files().front();
    return readCoff(image.contents, std::string(image.name)).sections.front().bytes;
}

} // namespace multimax::roms
