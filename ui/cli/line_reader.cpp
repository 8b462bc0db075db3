#include "ui/cli/line_reader.hpp"

#include "ui/cli/common.hpp"

#include <atomic>
#include <clocale>
#include <csignal>
#include <cwchar>
#include <exception>
#include <histedit.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <utility>

namespace multimax::cli {
namespace {

std::atomic<bool> controlCPressed = false, windowResized = false, processResumed = false;

// A wait in poll() is broken off all the same, but output is not.
void onSignal(int number, void (*handler)(int)) {
    struct sigaction action {};
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    sigaction(number, &action, nullptr);
}

} // namespace

class LineReader::Editor {
public:
    explicit Editor(LineReader& reader) : reader_(reader) {
        // In the C locale, libedit would drop every letter of a path that is not ASCII.
        if (std::setlocale(LC_CTYPE, "") == nullptr || MB_CUR_MAX == 1)
            std::setlocale(LC_CTYPE, "C.UTF-8");
        line_ = el_init("multimax", stdin, stdout, stderr);
        remember(H_SETSIZE, 1000);
        remember(H_SETUNIQUE, 1);
        el_set(line_, EL_CLIENTDATA, this);
        el_set(line_, EL_EDITOR, "emacs");
        el_set(line_, EL_HIST, history, history_);
        el_set(
            line_, EL_PROMPT, +[](EditLine* line) { return of(line).prompt_.data(); });
        el_set(
            line_, EL_GETCFN, +[](EditLine* line, wchar_t* key) { return of(line).readKey(key); });
        el_set(line_, EL_BIND, "^R", "em-inc-search-prev", nullptr);
        el_set(line_, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
        el_set(line_, EL_BIND, "\033[3~", "ed-delete-next-char", nullptr);
        el_source(line_, nullptr);
        onSignal(SIGWINCH, [](int) { windowResized = true; });
        onSignal(SIGCONT, [](int) { processResumed = true; });
    }
    Editor(const Editor&) = delete;
    Editor& operator=(const Editor&) = delete;
    ~Editor() {
        el_end(line_);
        history_end(history_);
    }

    std::optional<std::string> read(const std::string& prompt) {
        prompt_ = prompt;
        int count = 0;
        const char* typed = el_gets(line_, &count);
        if (failure_)
            std::rethrow_exception(std::exchange(failure_, nullptr));
        if (typed == nullptr || count <= 0 || controlCPressed)
            return std::nullopt;
        std::string text = typed;
        text.erase(text.find_last_not_of("\r\n") + 1);
        if (!text.empty())
            remember(H_ENTER, text.c_str());
        return text;
    }

    void printAbove(std::string_view text) {
        winsize window{};
        ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
        const LineInfoW* typed = el_wline(line_);
        const std::size_t column =
            prompt_.size() + std::max(0, wcswidth(typed->buffer, typed->cursor - typed->buffer));
        std::string erase = "\r";
        for (std::size_t row = window.ws_col != 0 ? column / window.ws_col : 0; row > 0; --row)
            erase += "\033[A";
        printOut(erase.append("\033[J").append(text).append(text.ends_with('\n') ? "" : "\n"));
        el_set(line_, EL_REFRESH);
    }

    void attendToSignals() {
        if (windowResized.exchange(false))
            el_resize(line_);
        if (processResumed.exchange(false)) {
            el_set(line_, EL_PREP_TERM, 0);
            el_set(line_, EL_PREP_TERM, 1);
            printAbove("\n");
        }
    }

private:
    static Editor& of(EditLine* line) {
        void* editor = nullptr;
        el_get(line, EL_CLIENTDATA, &editor);
        return *static_cast<Editor*>(editor);
    }

    void remember(int operation, auto argument) {
        HistEvent event{};
        history(history_, &event, operation, argument);
    }

    // An exception must not pass through libedit, which is C.
    int readKey(wchar_t* key) try {
        std::mbstate_t state{};
        while (const std::optional<char> byte = reader_.nextByte()) {
            const std::size_t length = std::mbrtowc(key, &*byte, 1, &state);
            if (length <= 1)
                return 1;
            if (length == static_cast<std::size_t>(-1))
                state = {};
        }
        return 0;
    } catch (...) {
        failure_ = std::current_exception();
        return 0;
    }

    LineReader& reader_;
    EditLine* line_ = nullptr;
    History* history_ = history_init();
    std::string prompt_;
    std::exception_ptr failure_;
};

LineReader::LineReader() : interactive_(isatty(STDIN_FILENO) != 0) {
    if (interactive_ && isatty(STDOUT_FILENO) != 0)
        editor_ = std::make_unique<Editor>(*this);
    onSignal(SIGINT, [](int) { controlCPressed = true; });
}

LineReader::~LineReader() {
    onSignal(SIGINT, SIG_DFL);
}

bool LineReader::takeInterrupt() {
    return controlCPressed.exchange(false);
}

LineReader::Result LineReader::read(const std::string& prompt, const Work& work) {
    const std::string before = std::exchange(unfinishedLine_, "");
    if (interactive_)
        printOut(!editor_ ? prompt : before.empty() ? "" : "\r");
    cancelled_ = false;
    const Work none;
    work_ = interactive_ ? &work : &none;
    std::optional<std::string> line;
    try {
        line = editor_ ? editor_->read(before + prompt) : plainLine();
    } catch (...) {
        work_ = nullptr;
        throw;
    }
    work_ = nullptr;

    const bool abandoned = takeInterrupt();
    if (interactive_ && (abandoned || !line))
        printOut("\n");
    if (abandoned)
        return {Result::Kind::Interrupted, ""};
    if (cancelled_)
        line.reset();
    return {line ? Result::Kind::Line : Result::Kind::End, line.value_or("")};
}

void LineReader::print(std::string_view text) {
    if (text.empty())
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
    for (bool busy = static_cast<bool>(*work_); !controlCPressed && !cancelled_;) {
        if (editor_)
            editor_->attendToSignals();
        pollfd input{STDIN_FILENO, POLLIN, 0};
        if (poll(&input, 1, busy ? 0 : glanceMilliseconds) > 0) {
            char byte = 0;
            const ssize_t count = ::read(STDIN_FILENO, &byte, 1);
            if (count == 1)
                return byte;
            if (count == 0 || (errno != EINTR && errno != EAGAIN))
                break;
        } else if (busy) {
            busy = (*work_)();
        }
    }
    return std::nullopt;
}

std::optional<std::string> LineReader::plainLine() {
    constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
    std::string line;
    while (const std::optional<char> byte = nextByte()) {
        if (std::exchange(afterReturn_, *byte == '\r') && *byte == '\n')
            continue;
        if (*byte == '\n' || *byte == '\r')
            return line;
        line += *byte;
        if (line == byteOrderMark && std::exchange(atStart_, false))
            line.clear();
    }
    return line.empty() ? std::nullopt : std::optional(line);
}

} // namespace multimax::cli
