#pragma once

#include "umax_shim/abi.hpp"

#include <memory>
#include <string>
#include <vector>

namespace multimax::umax {

// What a descriptor leads to. Both operations throw CallFailure.
class File {
public:
    virtual ~File() = default;

    // At most `most` bytes; none at the end of the file.
    virtual std::string read(std::size_t most) = 0;
    virtual void write(std::string_view bytes) = 0;

    // Whether a read must wait for somebody to type. See System::wakeReaders.
    virtual bool wouldBlock() const { return false; }

    // The job that wrote it is over, and is `complete` if it ended well. May set `problem`.
    virtual void finish(bool /*complete*/) {}

    // Why an operation failed on the host, if one has.
    std::string problem;
};

// A file held in the host's memory. It is read a line at a time, like standard input.
class TextFile : public File {
public:
    explicit TextFile(std::string contents = "") : text(std::move(contents)) {}

    std::string read(std::size_t most) override;
    void write(std::string_view bytes) override { text += bytes; }

    std::string text;

private:
    std::size_t position_ = 0;
};

class HostFile : public File {
public:
    // One of the host's standard files, or a file that takes its place. It is read a line at a
    // time, so that simulated time does not depend on how a pipe happens to deliver it.
    static std::shared_ptr<HostFile> standard(int descriptor, const std::string& name);
    static std::shared_ptr<HostFile> forInput(const std::string& path); // throws InputError

    // An old file of that name stays until finish(), and for good if a write has failed or an
    // incomplete job has written nothing. Throws InputError.
    static std::shared_ptr<HostFile> forOutput(const std::string& path);

    HostFile(int descriptor, std::string name, bool byLines);
    HostFile(const HostFile&) = delete;
    HostFile& operator=(const HostFile&) = delete;
    ~HostFile() override;

    std::string read(std::size_t most) override;
    void write(std::string_view bytes) override;

private:
    std::string readOnce(std::size_t most);
    [[noreturn]] void fail(std::string_view action);

    int descriptor_;
    std::string name_;
    bool byLines_;
    std::string pending_;
};

// All that a guest can reach of the host.
struct Environment {
    std::shared_ptr<File> input;
    std::shared_ptr<File> output;
    std::shared_ptr<File> error;
    std::vector<std::string> readable; // paths that open() may name, spelt exactly so
    std::vector<std::string> writable; // these may be read too

    std::shared_ptr<File> open(const std::string& path, std::uint32_t flags,
                               std::uint32_t permissions) const;
};

} // namespace multimax::umax
