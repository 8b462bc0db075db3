// A pseudo-terminal with a shell command on it, for what depends on a person's keys and screen.
#pragma once

#include "tests/shell.hpp"

#include <array>
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

namespace multimax::testing {

class Terminal {
public:
    static constexpr std::size_t columns = 40;

    // Runs the text in the shell's folder, with `multimax` on the path. The terminal controls it.
    Terminal(const Shell& shell, const std::string& command)
        : keyboard_(posix_openpt(O_RDWR | O_NOCTTY)) {
        REQUIRE((keyboard_ >= 0 && grantpt(keyboard_) == 0 && unlockpt(keyboard_) == 0));
        const std::string name = ptsname(keyboard_);
        const std::string text = fmt::format("cd '{0}'; ulimit -c 0; unset ENV EDITRC; export "
                                             "PATH='{0}.bin':\"$PATH\" HOME='{0}' TERM=vt100; {1}",
                                             shell.path(), command);
        // Held open from here on, or the terminal would seem hung up until the child has opened it.
        const int side = open(name.c_str(), O_RDWR | O_NOCTTY);
        const winsize size{24, columns, 0, 0};
        REQUIRE(ioctl(side, TIOCSWINSZ, &size) == 0);
        child_ = fork();
        if (child_ == 0)
            becomeShell(side, text);
        close(side);
        REQUIRE(child_ > 0);
    }
    Terminal(const Terminal&) = delete;
    Terminal& operator=(const Terminal&) = delete;
    ~Terminal() {
        hangUp();
        if (child_ > 0 && kill(child_, SIGKILL) == 0)
            waitpid(child_, nullptr, 0);
    }

    void type(std::string_view keys) const {
        REQUIRE(write(keyboard_, keys.data(), keys.size()) == std::ssize(keys));
    }

    // Reads until the cue comes, after the last one that was awaited.
    void await(std::string_view cue) {
        while (output_.find(cue, seen_) == std::string::npos)
            if (!readMore())
                FAIL("'" << cue << "' never came after:\n" << output_);
        seen_ = output_.find(cue, seen_) + cue.size();
    }

    // To the job in the foreground.
    void signal(int number) const {
        const pid_t group = tcgetpgrp(keyboard_);
        REQUIRE((group > 1 && kill(-group, number) == 0));
    }

    void hangUp() { close(std::exchange(keyboard_, -1)); }

    // Whether it echoes and gathers whole lines, as a shell expects to find it.
    bool isCooked() const {
        termios modes{};
        REQUIRE(tcgetattr(keyboard_, &modes) == 0);
        return (modes.c_lflag & ECHO) != 0 && (modes.c_lflag & ICANON) != 0;
    }

    // Waits for the command's end. `out` is every byte that was sent to the screen.
    Finished finish() {
        while (keyboard_ >= 0 && readMore())
            ;
        int status = 0;
        waitpid(std::exchange(child_, 0), &status, 0);
        return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), output_, ""};
    }

    // The rows as they look after what has been read, those that have scrolled away too. It knows
    // the few controls that libedit sends to a VT100.
    std::vector<std::string> rows() const {
        std::vector<std::string> rows(1);
        std::size_t row = 0, column = 0;
        for (std::size_t at = 0; at < output_.size(); ++at) {
            const char byte = output_[at];
            if (byte == '\033') {
                const std::size_t end = output_.find_first_not_of("[?;0123456789", at + 1);
                if (end == std::string::npos)
                    break;
                const std::size_t count =
                    std::max(1UL, std::strtoul(&output_[at + 2], nullptr, 10));
                const char control = output_[at = end];
                row -= control == 'A' ? std::min(row, count) : 0;
                column += control == 'C' ? count : 0;
                column -= control == 'D' ? std::min(column, count) : 0;
                if (control == 'K' || control == 'J')
                    rows[row].resize(std::min(column, rows[row].size()));
                rows.resize(control == 'J' ? row + 1 : rows.size());
            } else if (byte == '\r' || byte == '\b') {
                column = byte == '\b' && column > 0 ? column - 1 : 0;
            } else if (byte == '\n') {
                rows.resize(std::max(rows.size(), ++row + 1));
            } else if (static_cast<unsigned char>(byte) >= ' ') {
                row += column / columns;
                column %= columns;
                rows.resize(std::max(rows.size(), row + 1));
                rows[row].resize(std::max(rows[row].size(), column + 1), ' ');
                rows[row][column++] = byte;
            }
        }
        for (std::string& text : rows)
            text.erase(text.find_last_not_of(' ') + 1);
        return rows;
    }

private:
    [[noreturn]] void becomeShell(int side, const std::string& text) const {
        setsid();
        ioctl(side, TIOCSCTTY, 0);
        for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
            dup2(side, descriptor);
        close(side);
        close(keyboard_);
        // Whatever ran the tests may have ignored these.
        for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGTTIN, SIGTTOU})
            std::signal(number, SIG_DFL);
        execl("/bin/sh", "sh", "-c", text.c_str(), nullptr);
        _exit(127);
    }

    // False once nothing has the terminal open. The limit only turns a hang into a failure.
    bool readMore() {
        constexpr int patienceMilliseconds = 120'000;
        pollfd screen{keyboard_, POLLIN, 0};
        if (poll(&screen, 1, patienceMilliseconds) <= 0)
            FAIL("the terminal fell silent after:\n" << output_);
        std::array<char, 4096> block{};
        const ssize_t count = read(keyboard_, block.data(), block.size());
        output_.append(block.data(), std::max<ssize_t>(count, 0));
        return count > 0;
    }

    int keyboard_;
    pid_t child_ = 0;
    std::string output_;
    std::size_t seen_ = 0;
};

} // namespace multimax::testing
