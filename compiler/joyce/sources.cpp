#include "compiler/joyce/sources.hpp"

#include "compiler/joyce/limits.hpp"
#include "support/files.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::joyce {
namespace {

namespace fs = std::filesystem;

std::string fileNameOf(std::string_view name) {
    return std::string(name) + ".joyce";
}

// The same for every path to one file.
std::string identityOf(const fs::path& path) {
    std::error_code error;
    const fs::path canonical = fs::weakly_canonical(path, error);
    return (error ? path : canonical).string();
}

// Prefers the exact spelling; among others the last in byte order, which favours lower case.
std::optional<fs::path> findIgnoringCase(const fs::path& folder, const std::string& fileName) {
    std::error_code error;
    if (fs::is_regular_file(folder / fileName, error))
        return folder / fileName;
    const std::string wanted = lowerCase(fileName);
    std::string best;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end; entry != end;
         entry.increment(error)) {
        const std::string candidate = entry->path().filename().string();
        if (lowerCase(candidate) == wanted && entry->is_regular_file(error))
            best = std::max(best, candidate);
    }
    return best.empty() ? std::nullopt : std::optional(folder / best);
}

std::string notFound(std::string_view name) {
    std::vector<std::string> builtIn;
    for (const EmbeddedFile& file : libraryFiles())
        builtIn.push_back(fs::path(file.name).stem().string());
    return fmt::format("cannot find {} beside this file, in a -I folder or in the library{}",
                       fileNameOf(name), didYouMean(name, builtIn));
}

} // namespace

const EmbeddedFile* findInLibrary(std::string_view name) {
    return findEmbedded(libraryFiles(), lowerCase(fileNameOf(name)));
}

Sources::Sources(std::string_view bytes, const std::string& fileName,
                 std::vector<std::string> includeFolders)
    : includeFolders_(std::move(includeFolders)), files_{{fileName, decodeText(bytes)}},
      inclusions_(1), byIdentity_{{identityOf(fileName), 0}},
      includedBytes_(files_.front().text.size()) {}

std::uint32_t Sources::use(std::string_view name, Position position) {
    const auto key = std::pair(fileIndex(position.inclusion), std::string(name));
    if (!byUserAndName_.contains(key))
        byUserAndName_.emplace(key, find(name, key.first));
    const std::uint32_t used = byUserAndName_.at(key);

    const std::vector<Position> users = chain(position);
    std::string cycle = files_[used].name;
    for (const Position& user : users) {
        cycle.insert(0, file(user.inclusion).name + " uses ");
        if (fileIndex(user.inclusion) == used)
            throw InputError("this 'use' makes a cycle: " + cycle);
    }
    includedBytes_ += files_[used].text.size();
    overLimit_ = users.size() > limits::useDepth || includedBytes_ > limits::sourceBytes;
    if (users.size() > limits::useDepth)
        throw InputError(fmt::format("'use' is nested over the limit of {}", limits::useDepth));
    if (includedBytes_ > limits::sourceBytes)
        throw InputError(fmt::format("with this file the program is over the limit of {} bytes",
                                     limits::sourceBytes));
    inclusions_.push_back({used, position});
    return static_cast<std::uint32_t>(inclusions_.size() - 1);
}

std::vector<Position> Sources::chain(Position position) const {
    std::vector<Position> positions{position};
    while (positions.back().inclusion != 0)
        positions.push_back(inclusions_[positions.back().inclusion].usedAt);
    return positions;
}

// A file finds itself last of all, so that a program called sort.joyce can use the library's sort.
std::uint32_t Sources::find(std::string_view name, std::uint32_t user) {
    std::vector<fs::path> folders{fs::path(files_[user].name).parent_path()};
    folders.insert(folders.end(), includeFolders_.begin(), includeFolders_.end());
    bool foundItself = false;
    for (const fs::path& folder : folders) {
        if (const auto path = findIgnoringCase(folder, fileNameOf(name))) {
            if (const std::uint32_t found = load(*path); found != user)
                return found;
            foundItself = true;
        }
    }
    if (const EmbeddedFile* builtIn = findInLibrary(name))
        return load(*builtIn);
    if (!foundItself)
        throw InputError(notFound(name));
    return user;
}

std::uint32_t Sources::load(const fs::path& path) {
    const std::string identity = identityOf(path);
    if (!byIdentity_.contains(identity)) {
        files_.push_back({path.string(), decodeText(readFile(path.string()))});
        byIdentity_.emplace(identity, files_.size() - 1);
    }
    return byIdentity_.at(identity);
}

std::uint32_t Sources::load(const EmbeddedFile& file) {
    const std::string name = "<library>/" + std::string(file.name);
    const auto [entry, isNew] = byIdentity_.emplace(name, files_.size());
    if (isNew)
        files_.push_back({name, std::string(file.contents)});
    return entry->second;
}

} // namespace multimax::joyce
