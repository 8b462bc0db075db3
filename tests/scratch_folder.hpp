#pragma once

#include "support/files.hpp"

#include <cstdlib>
#include <filesystem>

namespace multimax::testing {

// A temporary folder that is removed with its contents.
class ScratchFolder {
public:
    ScratchFolder() : path_(std::filesystem::temp_directory_path() / "multimax-test-XXXXXX") {
        if (mkdtemp(path_.data()) == nullptr)
            throw InputError("cannot create " + path_);
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    std::string path(const std::string& name = "") const { return path_ + "/" + name; }

    // Returns the file's path.
    std::string write(const std::string& name, std::string_view contents) const {
        std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
        writeFile(path(name), contents);
        return path(name);
    }

private:
    std::string path_;
};

} // namespace multimax::testing
