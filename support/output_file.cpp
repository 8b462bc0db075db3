#include "support/output_file.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <random>
#include <sys/stat.h>
#include <unistd.h>
#include <vector>

namespace multimax {
namespace {

namespace fs = std::filesystem;

constexpr int mostSymbolicLinks = 40;

// Of a name such as /dev/fd/3.
std::optional<int> descriptorNamed(const fs::path& path) {
    std::error_code ignored;
    const fs::path folder = fs::absolute(path, ignored).parent_path();
    const std::string name = path.filename().string();
    const char* end = name.data() + name.size();
    int number = -1;
    if (std::from_chars(name.data(), end, number).ptr == end && number >= 0 &&
        (fs::equivalent(folder, "/dev/fd", ignored) ||
         fs::equivalent(folder, "/proc/self/fd", ignored)))
        return number;
    return std::nullopt;
}

// Stops at a descriptor's name. The file at the end need not exist.
fs::path followLinks(fs::path path) {
    std::error_code ignored;
    for (int links = 0;
         links < mostSymbolicLinks && !descriptorNamed(path) && fs::is_symlink(path, ignored);
         ++links)
        path = path.parent_path() / fs::read_symlink(path, ignored);
    return path;
}

// Returns its descriptor, or -1. Unlike mkstemp, it leaves the permissions to the umask.
int createUnique(const fs::path& folder, mode_t permissions, std::string& name) {
    for (std::random_device random;;) {
        const std::string tried = (folder / fmt::format(".multimax-{:08x}", random())).string();
        const int descriptor =
            ::open(tried.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, permissions);
        if (descriptor >= 0)
            name = tried;
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

bool writeAll(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR)
            return false;
        bytes.remove_prefix(std::max<ssize_t>(count, 0));
    }
    return true;
}

bool copyRange(int from, int to, off_t first, off_t end) {
    std::vector<char> block(1 << 16);
    if (lseek(to, first, SEEK_SET) < 0)
        return false;
    while (first < end) {
        const ssize_t count =
            pread(from, block.data(), std::min<off_t>(std::ssize(block), end - first), first);
        if (count <= 0 || !writeAll(to, {block.data(), static_cast<std::size_t>(count)}))
            return false;
        first += count;
    }
    return true;
}

// Some file systems report a full disk only here, and some cannot do it at all.
bool flushToDisk(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

} // namespace

std::optional<int> inheritedStream(const std::string& path) {
    if (const std::optional<int> named = descriptorNamed(followLinks(path)))
        return named;
    struct stat file {};
    if (stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode))
        return std::nullopt;
    for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO})
        if (struct stat open{}; fstat(descriptor, &open) == 0 && open.st_dev == file.st_dev &&
                                open.st_ino == file.st_ino)
            return descriptor;
    return std::nullopt;
}

OutputFile::OutputFile(std::string path, bool showsProgress)
    : path_(std::move(path)), target_(followLinks(path_).string()) {
    struct stat old {};
    const bool exists = stat(path_.c_str(), &old) == 0;
    if (!exists && (errno != ENOENT || path_.empty()))
        fail();
    if (const std::optional<int> stream = inheritedStream(path_)) {
        errno = EBADF;
        if ((fcntl(*stream, F_GETFL) & O_ACCMODE) != O_RDONLY)
            descriptor_ = fcntl(*stream, F_DUPFD_CLOEXEC, 0);
    } else if (exists && !S_ISREG(old.st_mode)) {
        descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    } else if (showsProgress && old.st_size == 0) {
        way_ = Way::Direct;
        descriptor_ = ::open(target_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
        temporary_ = exists ? "" : target_;
    } else {
        openDraft(exists);
    }
    if (descriptor_ < 0)
        fail();
}

void OutputFile::openDraft(bool exists) {
    struct stat old {};
    if (exists && (access(target_.c_str(), W_OK) != 0 || stat(target_.c_str(), &old) != 0))
        fail();
    way_ = Way::Rename;
    hasOldText_ = old.st_size != 0;
    descriptor_ = createUnique(fs::path(target_).parent_path(), exists ? 0600 : 0666, temporary_);
    if (!exists || (descriptor_ >= 0 && old.st_nlink == 1 &&
                    fchown(descriptor_, old.st_uid, old.st_gid) == 0 &&
                    fchmod(descriptor_, old.st_mode & 07777) == 0))
        return;
    way_ = Way::CopyBack;
    std::error_code ignored;
    if (descriptor_ < 0) // the folder takes no new files
        descriptor_ = createUnique(fs::temp_directory_path(ignored), 0600, temporary_);
}

OutputFile::~OutputFile() {
    if (!temporary_.empty() && (way_ != Way::Direct || lseek(descriptor_, 0, SEEK_END) == 0))
        unlink(temporary_.c_str());
    close(descriptor_);
}

void OutputFile::fail() const {
    throw InputError(fmt::format("cannot write {}: {}", path_, std::strerror(errno)));
}

void OutputFile::write(std::string_view bytes) {
    if (!writeAll(descriptor_, bytes))
        fail();
}

void OutputFile::commit() {
    if (way_ == Way::Rename) {
        if (access(target_.c_str(), F_OK) == 0 && !flushToDisk(descriptor_))
            fail();
        // A file that is mounted by itself, as in a container, cannot be renamed over.
        way_ = rename(temporary_.c_str(), target_.c_str()) == 0 ? Way::Direct : Way::CopyBack;
        if (way_ == Way::CopyBack && errno != EBUSY && errno != EPERM && errno != EXDEV)
            fail();
    }
    if (way_ == Way::CopyBack)
        copyBack();
    else
        temporary_.clear();
}

// The part beyond the old end goes first: only it needs room, and it can be taken back.
void OutputFile::copyBack() const {
    const int file = ::open(target_.c_str(), O_WRONLY | O_CLOEXEC);
    if (file < 0)
        fail();
    const off_t oldSize = lseek(file, 0, SEEK_END), newSize = lseek(descriptor_, 0, SEEK_END);
    const bool fits = copyRange(descriptor_, file, oldSize, newSize) && flushToDisk(file);
    const bool done = fits && copyRange(descriptor_, file, 0, std::min(oldSize, newSize));
    const int cause = errno;
    const bool cut = ftruncate(file, done ? newSize : oldSize) == 0;
    errno = done ? errno : cause;
    if (close(file) != 0 || !done || !cut)
        fail();
}

} // namespace multimax
