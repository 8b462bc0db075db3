#include "ui/cli/progress.hpp"

#include "ui/cli/common.hpp"

#include <fmt/core.h>

#include <atomic>
#include <csignal>
#include <unistd.h>

namespace multimax::cli {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> interruptSeen = false;

// Line wrap is off meanwhile, so that a narrow terminal cuts the line rather than scrolling.
constexpr std::string_view eraseLine = "\r\033[K", wrapOff = "\033[?7l", wrapOn = "\033[?7h";

} // namespace

ProgressLine::ProgressLine(bool wanted)
    : enabled_(wanted && isatty(STDERR_FILENO) != 0),
      next_(std::chrono::steady_clock::now() + 500ms) {}

void ProgressLine::show(std::string_view text) {
    next_ = std::chrono::steady_clock::now() + 100ms;
    if (lineUnfinished_)
        return;
    printError(std::string(eraseLine).append(wrapOff).append(text).append(wrapOn));
    visible_ = true;
}

bool ProgressLine::showBar(std::string_view label, std::size_t done, std::size_t total) {
    constexpr std::size_t width = 30;
    if (due()) {
        const std::size_t filled = done < total ? width * done / total : width;
        const std::string bar = std::string(filled, '=') + (filled < width ? ">" : "");
        show(fmt::format("{} [{:{}}] {}/{}", label, bar, width, done, total));
    }
    return !interrupted();
}

void ProgressLine::erase(bool lineUnfinished) {
    if (visible_)
        printError(eraseLine);
    visible_ = false;
    lineUnfinished_ = lineUnfinished;
}

void ProgressLine::finishLine() {
    if (enabled_ && lineUnfinished_)
        printError("\n");
    erase();
}

void catchInterrupts() {
    struct sigaction action {};
    action.sa_handler = [](int) { interruptSeen = true; };
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
}

bool interrupted() {
    return interruptSeen;
}

} // namespace multimax::cli
