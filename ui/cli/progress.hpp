#pragma once

#include <chrono>
#include <string_view>

namespace multimax::cli {

// One line on standard error that is redrawn while a long job runs. Shows nothing unless standard
// error is a terminal.
class ProgressLine {
public:
    explicit ProgressLine(bool wanted = true);
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { erase(); }

    bool enabled() const { return enabled_; }

    // Whether it is time for show(). Not before the job has turned out to be long.
    bool due() const { return enabled_ && std::chrono::steady_clock::now() >= next_; }
    void show(std::string_view text);

    // Shows "LABEL [=====>    ] 12/40" if it is due. Returns false after Ctrl-C, so that it can
    // serve as the progress of a lab::Parallelism.
    bool showBar(std::string_view label, std::size_t done, std::size_t total);

    // The same as a callback. The label must outlive it.
    auto bar(std::string_view label) {
        return [this, label](std::size_t done, std::size_t total) {
            return showBar(label, done, total);
        };
    }

    // Makes way for other text on the terminal, and keeps away while a line of that is unfinished.
    void erase(bool lineUnfinished = false);

    // Leaves the cursor at the start of an empty line.
    void finishLine();

private:
    bool enabled_;
    bool visible_ = false;
    bool lineUnfinished_ = false;
    std::chrono::steady_clock::time_point next_;
};

// From now on, Ctrl-C sets a flag and breaks off a read, rather than ending the process.
void catchInterrupts();
bool interrupted();

} // namespace multimax::cli
