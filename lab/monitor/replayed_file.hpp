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
        std::size_t reads = 0;
        std::size_t bytesWritten = 0;
    };

    // With no file, there is nothing to read, and what is written is only kept.
    explicit ReplayedFile(std::shared_ptr<umax::File> file);

    std::string read(std::size_t most) override;
    void write(std::string_view bytes) override;
    void finish(bool complete) override;

    // Up to the present moment, and up to the latest that has been reached.
    std::string_view written() const { return everWritten().substr(0, position.bytesWritten); }
    std::string_view everWritten() const { return written_; }

    // Whether the file has broken off a call since this was last asked.
    bool takeInterruption() { return std::exchange(interrupted_, false); }

    Position position;

private:
    template <class Call>
    void once(Call call);

    std::shared_ptr<umax::File> file_;
    std::uint64_t callsMade_ = 0;
    std::map<std::uint64_t, umax::CallFailure> failures_;
    std::vector<std::string> reads_;
    std::string written_;
    bool interrupted_ = false;
};

} // namespace multimax::lab
