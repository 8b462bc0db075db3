#include "ui/cli/common.hpp"

#include "support/errors.hpp"
#include "support/output_file.hpp"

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
        // Texts follow each other in a stream.
        if (!inheritedStream(output))
            inputs.push_back(output);
    }
}

void writeResult(const std::string& path, std::string_view contents, bool empty) {
    OutputFile file(path);
    file.write(contents);
    file.commitUnless(empty);
}

void requireWritable(const std::string& path) {
    // Opening a named pipe would end its reader's input.
    std::error_code ignored;
    if (!path.empty() && !fs::is_fifo(path, ignored))
        const OutputFile trial(path);
}

} // namespace multimax::cli
