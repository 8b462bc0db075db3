#include "support/files.hpp"

#include "support/output_file.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

namespace multimax {
namespace {

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};

[[noreturn]] void failToRead(const std::string& path) {
    throw InputError(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
}

} // namespace

std::string readFile(const std::string& path, std::size_t limit) {
    const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rb"));
    if (!file)
        failToRead(path);
    std::string contents;
    std::array<char, 65536> block{};
    while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
        contents.append(block.data(), count);
        if (contents.size() > limit)
            throw InputError(
                fmt::format("cannot read {}: it is over the limit of {} bytes", path, limit));
    }
    if (std::ferror(file.get()) != 0)
        failToRead(path);
    return contents;
}

void writeFile(const std::string& path, std::string_view contents) {
    OutputFile file(path);
    file.write(contents);
    file.commit();
}

} // namespace multimax
