#pragma once

#include "umax_shim/files.hpp"

#include <map>
#include <utility>

namespace multimax::lab {

// Stands before a guest's file, so that each read or write reaches it only once. When the guest
// does one again, it gets the first result from a journal.
class ReplayedFile : public umax::File {
public:
    struct Position {
        std::uint64_t calls = 0;
        std::uint64_t bytesWritten = 0;
    };

    // With no file, there is nothing to read, and what is written is only kept.
    // Of what is written, it keeps the last `keptBytes` at least, and twice that at most.
    ReplayedFile(std::shared_ptr<umax::File> file, std::size_t keptBytes);

    std::string read(std::size_t most) override;
    void write(std::string_view bytes) override;
    void finish(bool complete) override;

    // What has been written up to the present moment, as far back as it is kept.
    std::string_view written() const;

    // Later calls will be new ones. What the forgotten ones read is read again first.
    void forgetFuture();

    // Whether the file has broken off a call since this was last asked.
    bool takeInterruption() { return std::exchange(interrupted_, false); }

    Position position;

private:
    std::string readAnew(std::size_t most);
    void keep(std::string_view bytes);

    template <class Call>
    void once(Call call);

    std::shared_ptr<umax::File> file_;
    std::uint64_t callsMade_ = 0;
    std::map<std::uint64_t, umax::CallFailure> failures_;
    std::map<std::uint64_t, std::string> reads_; // by call, but for those at the end of the file
    std::string unread_;
    std::size_t keptBytes_;
    std::string kept_;
    std::uint64_t keptFrom_ = 0; // its first byte's place in all that is written
    bool interrupted_ = false;
};

} // namespace multimax::lab
