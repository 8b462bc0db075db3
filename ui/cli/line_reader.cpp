#include "ui/cli/line_reader.hpp"

#include "support/errors.hpp"
#include "ui/cli/common.hpp"

#include <atomic>
#include <cerrno>
#include <cstring>
#include <poll.h>
#include <unistd.h>
#include <utility>

namespace multimax::cli {
namespace {

std::atomic<bool> controlCPressed = false, terminationAsked = false;

void noteControlC(int /*number*/) {
    controlCPressed = true;
}

void noteTermination(int /*number*/) {
    terminationAsked = true;
}

} // namespace

// Ctrl-C leaves output alone, but termination breaks off any call that waits.
LineReader::LineReader()
    : interactive_(isatty(STDIN_FILENO) != 0),
      interruption_(SIGINT, interactive_ ? noteControlC : noteTermination,
                    interactive_ ? SA_RESTART : 0),
      termination_(SIGTERM, noteTermination, 0), hangUp_(SIGHUP, noteTermination, 0) {
    if (interactive_ && isatty(STDOUT_FILENO) != 0)
        editor_.emplace([this] { return nextByte(); });
}

bool LineReader::takeInterrupt() {
    return controlCPressed.exchange(false) || terminated();
}

bool LineReader::terminated() {
    return terminationAsked;
}

bool LineReader::outputIsStuck() {
    pollfd output{STDOUT_FILENO, POLLOUT, 0};
    return terminated() && (poll(&output, 1, 0) != 1 || output.revents != POLLOUT);
}

LineReader::Result LineReader::read(const std::string& prompt, const Work& work) {
    if (terminated())
        return {Result::Kind::End, ""};
    const std::string before = std::exchange(unfinishedLine_, "");
    if (interactive_)
        printOut(!editor_ ? prompt : before.empty() ? "" : "\r");
    cancelled_ = false;
    const Work none;
    work_ = interactive_ ? &work : &none;
    std::optional<std::string> line;
    try {
        line = editor_ ? editor_->read(before + prompt) : interactive_ ? plainLine() : scriptLine();
    } catch (...) {
        work_ = nullptr;
        throw;
    }
    work_ = nullptr;

    const bool abandoned = takeInterrupt();
    if (interactive_ && (abandoned || !line) && !outputIsStuck())
        printOut("\n");
    if (abandoned && !terminated())
        return {Result::Kind::Interrupted, ""};
    if (cancelled_ || terminated())
        line.reset();
    return {line ? Result::Kind::Line : Result::Kind::End, line.value_or("")};
}

void LineReader::print(std::string_view text) {
    if (text.empty() || outputIsStuck())
        return;
    if (editor_ && work_ != nullptr)
        return editor_->printAbove(text);
    printOut(text);
    if (const std::size_t end = text.rfind('\n'); end != std::string_view::npos)
        unfinishedLine_ = text.substr(end + 1);
    else if (editor_)
        unfinishedLine_ += text;
    // The editor can redraw only a short prompt.
    if (unfinishedLine_.size() >= 60 || unfinishedLine_.find('\t') != std::string::npos)
        unfinishedLine_.clear();
}

// A byte at a time, so that nothing is taken that is meant for a later reader.
std::optional<char> LineReader::nextByte() {
    constexpr int glanceMilliseconds = 200; // for a signal that comes just before the wait
    const auto wanted = [&] { return !controlCPressed && !cancelled_ && !terminated(); };
    for (bool busy = static_cast<bool>(*work_);;) {
        if (editor_)
            editor_->attendToSignals([] { return !terminated(); });
        if (!wanted())
            break;
        pollfd input{STDIN_FILENO, POLLIN, 0};
        if (poll(&input, 1, busy ? 0 : glanceMilliseconds) > 0) {
            char byte = 0;
            const ssize_t count = ::read(STDIN_FILENO, &byte, 1);
            if (count == 1)
                return byte;
            if (count < 0 && errno == EISDIR)
                throw InputError(std::string("cannot read the script: ") + std::strerror(errno));
            if (count == 0 || (errno != EINTR && errno != EAGAIN))
                break;
        } else if (busy) {
            busy = (*work_)();
        }
    }
    return std::nullopt;
}

std::optional<std::string> LineReader::plainLine() {
    std::string typed;
    while (const std::optional<char> byte = nextByte()) {
        if (*byte == '\n')
            return typed;
        typed += *byte;
    }
    return typed.empty() ? std::nullopt : std::optional(typed);
}

std::optional<std::string> LineReader::scriptLine() {
    for (;;) {
        if (std::optional<std::string> line = script_.nextLine())
            return line;
        const std::optional<char> byte = nextByte();
        if (!byte)
            break;
        script_.take(*byte);
    }
    script_.finish();
    return script_.nextLine();
}

} // namespace multimax::cli
