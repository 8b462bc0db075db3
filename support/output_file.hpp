// The one way in which the product writes a file of the host's.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace multimax {

// The open descriptor that a path stands for: /dev/stdout, /dev/fd/3, or the very file to which
// standard output or error is redirected. Opening it afresh would lose its position.
std::optional<int> inheritedStream(const std::string& path);

// An old file stays as it is until commit(); the new text waits in a draft. A stream or device is
// written where it stands, and never truncated. Every operation throws InputError with the path
// and the system's reason.
class OutputFile {
public:
    // With `showsProgress`, a file that has no old text to lose is written directly, so that it
    // can be watched.
    explicit OutputFile(std::string path, bool showsProgress = false);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    // Drops a draft that was not committed, and a new file that got nothing.
    ~OutputFile();

    void write(std::string_view bytes);

    // Puts all that has been written in the old file's place. More may be written afterwards.
    void commit();

    // The same, unless that would put an `empty` result in the place of old text.
    void commitUnless(bool empty) {
        if (!empty || !guardsOldText())
            commit();
    }

    // For a caller that must see the system's errors itself.
    int descriptor() const { return descriptor_; }

    bool guardsOldText() const { return hasOldText_ && way_ != Way::Direct; }
    bool isStream() const { return way_ == Way::Stream; }

private:
    enum class Way : std::uint8_t {
        Stream,
        Direct,
        Rename,
        CopyBack, // where a new file could not stand for the old: it has other names or owners
    };

    void openDraft(bool exists);
    void copyBack() const;
    [[noreturn]] void fail() const;

    std::string path_;
    std::string target_;    // with symbolic links followed
    std::string temporary_; // the draft, or a file that was created and may be left empty
    int descriptor_ = -1;
    Way way_ = Way::Stream;
    bool hasOldText_ = false;
};

} // namespace multimax
