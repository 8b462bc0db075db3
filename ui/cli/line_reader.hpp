// Commands from standard input: edited, with history, on a terminal, and plain from a script.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace multimax::cli {

// While one exists, Ctrl-C does not end the process. There is one at a time.
class LineReader {
public:
    struct Result {
        enum class Kind : std::uint8_t {
            Line,
            Interrupted, // Ctrl-C: what was typed is dropped
            End,         // of the script, or Ctrl-D
        };
        Kind kind;
        std::string text; // with no line end
    };

    // A short piece of other work. It returns whether there is more to do.
    using Work = std::function<bool()>;

    LineReader();
    LineReader(const LineReader&) = delete;
    LineReader& operator=(const LineReader&) = delete;
    ~LineReader();

    // Whether a person is typing.
    bool interactive() const { return interactive_; }

    // A script is shown no prompt, and waits for no work, so that its result cannot depend on how
    // fast it arrives.
    Result read(const std::string& prompt, const Work& work = {});

    // For `work` to call when the line is no longer wanted: read() returns End.
    void cancel() { cancelled_ = true; }

    // Writes to standard output. From within `work`, it goes above the line being typed.
    void print(std::string_view text);

    // Whether Ctrl-C has been pressed, outside read(), since the last call.
    static bool takeInterrupt();

private:
    class Editor;

    // None at the end of the input, and on Ctrl-C.
    std::optional<char> nextByte();
    std::optional<std::string> plainLine();

    bool interactive_;
    std::unique_ptr<Editor> editor_; // only if standard output is a terminal too
    const Work* work_ = nullptr;
    std::string unfinishedLine_; // printed, and so part of the next prompt
    bool cancelled_ = false;
    bool atStart_ = true;
    bool afterReturn_ = false;
};

} // namespace multimax::cli
