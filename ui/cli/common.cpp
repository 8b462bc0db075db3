#include "ui/cli/common.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>

#include <cstring>
#include <filesystem>
#include <unistd.h>

namespace multimax::cli {

namespace fs = std::filesystem;

namespace {

// Neither need exist yet.
bool sameFile(const fs::path& one, const fs::path& other) {
    std::error_code ignored;
    const auto resolved = [&](const fs::path& path) {
        return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
    };
    return fs::equivalent(one, other, ignored) ||
           (!resolved(one).empty() && resolved(one) == resolved(other));
}

} // namespace

void printOut(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
        throw InputError(fmt::format("cannot write standard output: {}", std::strerror(errno)));
}

void printError(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

void requireDistinct(const std::vector<std::string>& outputs, std::vector<std::string> inputs) {
    std::error_code ignored;
    for (const std::string& output : outputs) {
        // Devices and pipes lose nothing by being named twice.
        if (output.empty() || fs::is_other(output, ignored))
            continue;
        for (const std::string& other : inputs)
            if (sameFile(output, other))
                throw InputError(fmt::format(
                    "writing {} would overwrite {}, which this command also uses", output, other));
        inputs.push_back(output);
    }
}

void requireWritable(const std::string& path) {
    std::error_code ignored;
    const fs::path tested =
        fs::exists(path, ignored) ? fs::path(path) : fs::absolute(path, ignored).parent_path();
    errno = EISDIR;
    if (!path.empty() && (fs::is_directory(path, ignored) || access(tested.c_str(), W_OK) != 0))
        throw InputError(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
}

} // namespace multimax::cli
