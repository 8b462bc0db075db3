#include "ui/cli/line_editor.hpp"

#include "ui/cli/common.hpp"
#include "ui/cli/signal_handler.hpp"

#include <atomic>
#include <clocale>
#include <cstdlib>
#include <cwchar>
#include <histedit.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <utility>

namespace multimax::cli {
namespace {

std::atomic<bool> processResumed = false;
std::atomic<bool> windowResized = false;
std::atomic<int> signalPutOff = 0; // until the terminal is as it was found

void rememberIn(History* lines, int operation, auto argument) {
    HistEvent event{};
    history(lines, &event, operation, argument);
}

void raiseUnhandled(int number) {
    const SignalHandler usual(number, SIG_DFL, 0);
    std::raise(number);
}

bool inBackground() {
    const pid_t owner = tcgetpgrp(STDIN_FILENO);
    return owner > 0 && owner != getpgrp();
}

} // namespace

LineEditor::LineEditor(Keyboard keyboard)
    : keyboard_(std::move(keyboard)), history_(history_init()) {
    // In the C locale, libedit would drop every letter of a path that is not ASCII.
    if (std::setlocale(LC_CTYPE, "") == nullptr || MB_CUR_MAX == 1)
        std::setlocale(LC_CTYPE, "C.UTF-8");
    line_ = el_init("multimax", stdin, stdout, stderr);
    rememberIn(history_, H_SETSIZE, 1000);
    rememberIn(history_, H_SETUNIQUE, 1);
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
}

LineEditor::~LineEditor() {
    // Each line has restored the terminal. To set it again would stop a job in the background.
    el_set(line_, EL_EDITMODE, 0);
    el_end(line_);
    history_end(history_);
}

// libedit's own EL_SIGNAL acts within the handler, and redraws only from its own read of a key.
std::optional<std::string> LineEditor::read(const std::string& prompt) {
    prompt_ = prompt;
    int count = 0;
    const char* typed = nullptr;
    {
        const auto putOff = [](int number) { signalPutOff = number; };
        const SignalHandler stop(SIGTSTP, putOff, SA_RESTART), quit(SIGQUIT, putOff, SA_RESTART);
        const SignalHandler resume(
            SIGCONT, [](int) { processResumed = true; }, SA_RESTART);
        const SignalHandler resize(
            SIGWINCH, [](int) { windowResized = true; }, SA_RESTART);
        processResumed = false;
        el_resize(line_);
        el_set(line_, EL_PREP_TERM, 1); // before the prompt, or a quick key would be echoed twice
        typed = el_gets(line_, &count);
        el_set(line_, EL_PREP_TERM, 0);
    }
    if (const int number = signalPutOff.exchange(0))
        std::raise(number);
    if (failure_)
        std::rethrow_exception(std::exchange(failure_, nullptr));
    if (typed == nullptr || count <= 0)
        return std::nullopt;
    std::string text = typed;
    text.erase(text.find_last_not_of("\r\n") + 1);
    if (!text.empty())
        rememberIn(history_, H_ENTER, text.c_str());
    return text;
}

void LineEditor::printAbove(std::string_view text) {
    std::string erase = "\r";
    for (std::size_t row = rowOf(el_wline(line_)->cursor); row > 0; --row)
        erase += "\033[A";
    printOut(erase.append("\033[J").append(text).append(text.ends_with('\n') ? "" : "\n"));
    el_set(line_, EL_REFRESH);
}

void LineEditor::attendToSignals(const std::function<bool()>& wanted) {
    if (windowResized.exchange(false))
        el_resize(line_);
    const int number = signalPutOff.exchange(0);
    if (number == 0 && !processResumed)
        return;
    if (!inBackground()) {
        moveToLastRow();
        printOut("\n");
        el_set(line_, EL_PREP_TERM, 0);
    }
    if (number != 0)
        raiseUnhandled(number);
    // After `bg`, wait for `fg` as any other reader of the terminal does.
    while (processResumed.exchange(false) && inBackground() && wanted())
        std::raise(SIGTTIN);
    if (!wanted())
        return;
    el_resize(line_);
    el_set(line_, EL_PREP_TERM, 0);
    el_set(line_, EL_PREP_TERM, 1);
    el_set(line_, EL_REFRESH);
}

LineEditor& LineEditor::of(EditLine* line) {
    void* editor = nullptr;
    el_get(line, EL_CLIENTDATA, &editor);
    return *static_cast<LineEditor*>(editor);
}

// An exception must not pass through libedit, which is C.
int LineEditor::readKey(wchar_t* key) try {
    std::mbstate_t state{};
    while (const std::optional<char> byte = keyboard_()) {
        const std::size_t length = std::mbrtowc(key, &*byte, 1, &state);
        if (length <= 1)
            return 1;
        if (length == static_cast<std::size_t>(-1))
            state = {};
    }
    if (!inBackground())
        moveToLastRow();
    return 0;
} catch (...) {
    failure_ = std::current_exception();
    return 0;
}

// Counts from the prompt's row. A search puts a line feed and its own prompt after the text.
std::size_t LineEditor::rowOf(const wchar_t* place) const {
    winsize window{};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
    const std::size_t width = window.ws_col != 0 ? window.ws_col : 80;
    std::size_t cells = prompt_.size();
    for (const wchar_t* letter = el_wline(line_)->buffer; letter < place; ++letter) {
        const std::size_t left = width - cells % width;
        const int wide = wcwidth(*letter);
        const std::size_t taken = *letter == L'\n' ? left : wide < 0 ? 2 : wide; // as in ^A
        cells += (wide > 0 && taken > left ? left : 0) + taken;
    }
    return cells / width;
}

void LineEditor::moveToLastRow() const {
    const LineInfoW* typed = el_wline(line_);
    printOut(std::string(rowOf(typed->lastchar) - rowOf(typed->cursor), '\n'));
}

} // namespace multimax::cli
