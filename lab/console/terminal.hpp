// The console's screen, and the file through which a job reaches it.
#pragma once

#include "umax_shim/files.hpp"

#include <utility>

namespace multimax::lab::console {

class Screen {
public:
    // Text from two writers never shares a line.
    void write(const void* writer, std::string_view text);

    // The console's own text, which starts on a new line.
    void say(std::string_view text) { write(nullptr, text); }

    // A typed line goes on from whatever asked for it, and ends the line.
    void typed(std::string_view echo);

    std::string take() { return std::exchange(text_, ""); }

private:
    std::string text_;
    const void* unfinishedBy_ = nullptr;
};

// Output is held until its line is whole, so that the lines of two jobs do not mix.
class JobTerminal : public umax::File {
public:
    // With no keyboard, the input is empty.
    JobTerminal(Screen& screen, bool hasKeyboard) : screen_(screen), ended_(!hasKeyboard) {}

    std::string read(std::size_t most) override;
    void write(std::string_view bytes) override;
    bool wouldBlock() const override { return typed_.empty() && !ended_; }

    void type(const std::string& line) { typed_ += line + '\n'; }
    void endInput() { ended_ = true; }
    void flush() { screen_.write(this, std::exchange(held_, "")); }

private:
    Screen& screen_;
    std::string typed_;
    std::string held_;
    bool ended_;
};

} // namespace multimax::lab::console
