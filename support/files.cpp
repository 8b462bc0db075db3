#include "support/files.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

namespace multimax {
namespace {

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void fail(std::string_view action, const std::string& path) {
    throw InputError(fmt::format("cannot {} {}: {}", action, path, std::strerror(errno)));
}

} // namespace

std::string readFile(const std::string& path, std::size_t limit) {
    const File file(std::fopen(path.c_str(), "rb"), std::fclose);
    if (!file)
        fail("read", path);
    std::string contents;
    std::array<char, 65536> block{};
    while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
        contents.append(block.data(), count);
        if (contents.size() > limit)
            throw InputError(
                fmt::format("cannot read {}: it is over the limit of {} bytes", path, limit));
    }
    if (std::ferror(file.get()) != 0)
        fail("read", path);
    return contents;
}

void writeFile(const std::string& path, std::string_view contents) {
    File file(std::fopen(path.c_str(), "wb"), std::fclose);
    if (!file)
        fail("write", path);
    if (!contents.empty() && std::fwrite(contents.data(), contents.size(), 1, file.get()) != 1)
        fail("write", path);
    if (std::fclose(file.release()) != 0)
        fail("write", path);
}

} // namespace multimax
