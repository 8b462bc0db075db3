#include "emulator/multimax/memory/shared_memory.hpp"

#include <algorithm>

namespace multimax::hardware {

using ns32000::pageBytes;

SharedMemory::Image SharedMemory::save() {
    for (std::uint32_t page = 0; page < changed_.size(); ++page) {
        if (std::exchange(changed_[page], 0) == 0)
            continue;
        auto copy = std::make_shared<Page>();
        std::copy_n(&bytes[std::size_t{page} * pageBytes], pageBytes, copy->begin());
        saved_[page] = std::move(copy);
    }
    return saved_;
}

void SharedMemory::restore(const Image& image) {
    const auto find = [](const Image& in, std::uint32_t page) -> const Page* {
        const auto found = in.find(page);
        return found == in.end() ? nullptr : found->second.get();
    };
    for (const Image* either : {&std::as_const(saved_), &image})
        for (const auto& [page, contents] : *either)
            if (find(saved_, page) != find(image, page))
                changed_[page] = 1;
    static constexpr Page zeros{};
    for (std::uint32_t page = 0; page < changed_.size(); ++page) {
        if (std::exchange(changed_[page], 0) == 0)
            continue;
        const Page* contents = find(image, page);
        std::ranges::copy(contents != nullptr ? *contents : zeros,
                          &bytes[std::size_t{page} * pageBytes]);
        decoded.written(page * pageBytes, pageBytes);
    }
    saved_ = image;
}

} // namespace multimax::hardware
