#include "umax_shim/files.hpp"

#include "support/errors.hpp"
#include "support/output_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <unistd.h>

namespace multimax::umax {
namespace {

Error guestError(int hostError) {
    switch (hostError) {
    case ENOENT: return Error::NoEntry;
    case EINTR: return Error::Interrupted;
    case EBADF: return Error::BadDescriptor;
    case EACCES: return Error::AccessDenied;
    case EEXIST: return Error::Exists;
    case EISDIR: return Error::IsDirectory;
    case EMFILE: return Error::TooManyFiles;
    case ENOSPC: return Error::NoSpace;
    case EPIPE: return Error::BrokenPipe;
    default: return Error::InputOutput;
    }
}

std::size_t lineLength(std::string_view text, std::size_t most) {
    const std::size_t end = text.find('\n');
    return std::min(most, end == std::string_view::npos ? text.size() : end + 1);
}

class GuestOutput : public HostFile {
public:
    GuestOutput(std::unique_ptr<OutputFile> file, const std::string& path)
        : HostFile(::dup(file->descriptor()), path, true), file_(std::move(file)) {}
    GuestOutput(const GuestOutput&) = delete;
    GuestOutput& operator=(const GuestOutput&) = delete;
    ~GuestOutput() override {
        if (uncommitted_)
            commit();
    }

    void write(std::string_view bytes) override {
        HostFile::write(bytes);
        uncommitted_ |= !bytes.empty();
    }

    void finish(bool complete) override {
        if (complete || uncommitted_ || !file_->guardsOldText())
            commit();
    }

private:
    void commit() {
        uncommitted_ = false;
        try {
            if (problem.empty())
                file_->commit();
        } catch (const InputError& error) {
            problem = error.what();
        }
    }

    std::unique_ptr<OutputFile> file_;
    bool uncommitted_ = false;
};

} // namespace

std::string TextFile::read(std::size_t most) {
    const std::size_t count = lineLength(std::string_view(text).substr(position_, most), most);
    position_ += count;
    return text.substr(position_ - count, count);
}

std::shared_ptr<HostFile> HostFile::standard(int descriptor, const std::string& name) {
    return std::make_shared<HostFile>(::dup(descriptor), name, true);
}

std::shared_ptr<HostFile> HostFile::forInput(const std::string& path) {
    std::error_code ignored;
    errno = EISDIR;
    const int descriptor =
        std::filesystem::is_directory(path, ignored) ? -1 : ::open(path.c_str(), O_RDONLY);
    if (descriptor < 0)
        throw InputError(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
    return std::make_shared<HostFile>(descriptor, path, true);
}

std::shared_ptr<HostFile> HostFile::forOutput(const std::string& path) {
    return std::make_shared<GuestOutput>(std::make_unique<OutputFile>(path, true), path);
}

HostFile::HostFile(int descriptor, std::string name, bool byLines)
    : descriptor_(descriptor), name_(std::move(name)), byLines_(byLines) {}

HostFile::~HostFile() {
    ::close(descriptor_);
}

void HostFile::fail(std::string_view action) {
    const int cause = errno;
    // The first is tried again, and the second is the guest's own mistake.
    if (cause != EINTR && cause != EBADF)
        problem = fmt::format("cannot {} {}: {}", action, name_, std::strerror(cause));
    throw CallFailure{guestError(cause)};
}

std::string HostFile::readOnce(std::size_t most) {
    std::string bytes(most, '\0');
    const ssize_t count = ::read(descriptor_, bytes.data(), most);
    if (count < 0)
        fail("read");
    bytes.resize(count);
    return bytes;
}

std::string HostFile::read(std::size_t most) {
    if (!byLines_)
        return readOnce(most);
    constexpr std::size_t blockBytes = 4096;
    while (pending_.size() < most && pending_.find('\n') == std::string::npos) {
        const std::string more = readOnce(blockBytes);
        if (more.empty())
            break;
        pending_ += more;
    }
    std::string line = pending_.substr(0, lineLength(pending_, most));
    pending_.erase(0, line.size());
    return line;
}

void HostFile::write(std::string_view bytes) {
    for (bool started = false; !bytes.empty();) {
        const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
        if (count < 0 && !(started && errno == EINTR))
            fail("write");
        bytes.remove_prefix(std::max<ssize_t>(count, 0));
        started = true;
    }
}

std::shared_ptr<File> Environment::open(const std::string& path, std::uint32_t flags,
                                        std::uint32_t permissions) const {
    using namespace open_flags;
    const std::uint32_t access = flags & accessMode;
    if (access == accessMode)
        throw CallFailure{Error::Invalid};
    const bool changes = access != readOnly || (flags & (create | open_flags::truncate)) != 0;
    if (std::ranges::count(writable, path) == 0 &&
        (changes || std::ranges::count(readable, path) == 0))
        throw CallFailure{Error::AccessDenied};

    int hostFlags = access == readOnly ? O_RDONLY : access == writeOnly ? O_WRONLY : O_RDWR;
    for (const auto& [guest, host] :
         {std::pair{append, O_APPEND}, std::pair{create, O_CREAT},
          std::pair{open_flags::truncate, O_TRUNC}, std::pair{exclusive, O_EXCL}})
        hostFlags |= (flags & guest) != 0 ? host : 0;
    const std::optional<int> stream = access == writeOnly ? inheritedStream(path) : std::nullopt;
    const int descriptor =
        stream ? ::dup(*stream) : ::open(path.c_str(), hostFlags, permissions & 0666);
    if (descriptor < 0)
        throw CallFailure{guestError(errno)};
    return std::make_shared<HostFile>(descriptor, path, false);
}

} // namespace multimax::umax
