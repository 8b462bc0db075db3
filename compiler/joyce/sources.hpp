// The files of one compilation, and how `use` finds them.
#pragma once

#include "support/embedded.hpp"

#include <cstdint>
#include <deque>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace multimax::joyce {

std::span<const EmbeddedFile> libraryFiles();

// The built-in file that `use name` stands for, or null.
const EmbeddedFile* findInLibrary(std::string_view name);

// A file is included once for each `use` of it. Inclusion 0 is the main file.
struct Position {
    std::uint32_t inclusion = 0;
    std::uint32_t offset = 0;
    std::uint32_t line = 1;
};

struct SourceFile {
    std::string name;
    std::string text; // decoded
};

class Sources {
public:
    Sources(std::string_view bytes, const std::string& fileName,
            std::vector<std::string> includeFolders);

    // Returns a new inclusion, or throws InputError with the reason why there is none.
    std::uint32_t use(std::string_view name, Position position);

    const std::deque<SourceFile>& files() const { return files_; }
    std::uint32_t fileIndex(std::uint32_t inclusion) const { return inclusions_[inclusion].file; }
    const SourceFile& file(std::uint32_t inclusion) const { return files_[fileIndex(inclusion)]; }

    // The position itself, the `use` that led to it, and so on out to the main file.
    std::vector<Position> chain(Position position) const;

    // Whether use() last threw for a limit, which every further use would only meet again.
    bool overLimit() const { return overLimit_; }

private:
    struct Inclusion {
        std::uint32_t file = 0;
        Position usedAt;
    };

    std::uint32_t find(std::string_view name, std::uint32_t user);
    std::uint32_t load(const std::filesystem::path& path);
    std::uint32_t load(const EmbeddedFile& file);

    std::vector<std::string> includeFolders_;
    std::deque<SourceFile> files_; // a deque, since tokens point into the texts
    std::vector<Inclusion> inclusions_;
    std::map<std::string, std::uint32_t> byIdentity_;
    std::map<std::pair<std::uint32_t, std::string>, std::uint32_t> byUserAndName_;
    std::size_t includedBytes_ = 0;
    bool overLimit_ = false;
};

} // namespace multimax::joyce
