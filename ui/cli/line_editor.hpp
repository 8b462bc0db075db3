// A line typed on a terminal, with libedit's keys and history.
#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

struct editline;
struct history;

namespace multimax::cli {

// There is one at a time.
class LineEditor {
public:
    // Waits for a byte, and calls attendToSignals() meanwhile. None gives up the line.
    using Keyboard = std::function<std::optional<char>()>;

    explicit LineEditor(Keyboard keyboard);
    LineEditor(const LineEditor&) = delete;
    LineEditor& operator=(const LineEditor&) = delete;
    ~LineEditor();

    // None if the line is given up or Ctrl-D ends the input; the cursor is then on its last row.
    std::optional<std::string> read(const std::string& prompt);

    // These two are for use within read().
    void printAbove(std::string_view text);
    void attendToSignals(const std::function<bool()>& wanted);

private:
    static LineEditor& of(editline* line);
    int readKey(wchar_t* key);
    std::size_t rowOf(const wchar_t* place) const;
    void moveToLastRow() const;

    Keyboard keyboard_;
    editline* line_ = nullptr;
    struct history* history_ = nullptr;
    std::string prompt_;
    std::exception_ptr failure_;
};

} // namespace multimax::cli
