// Commands from standard input: edited, with history, on a terminal, and plain from a script.
#pragma once

#include "ui/cli/line_editor.hpp"
#include "ui/cli/script_decoder.hpp"
#include "ui/cli/signal_handler.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace multimax::cli {

// While one exists, SIGINT, SIGTERM and SIGHUP do not end the process: its owner asks for them and
// leaves in good order. There is one at a time.
class LineReader {
public:
    struct Result {
        enum class Kind : std::uint8_t {
            Line,
            Interrupted, // Ctrl-C: what was typed is dropped
            End,         // of the script, or Ctrl-D; or the session is terminated
        };
        Kind kind;
        std::string text; // with no line end
    };

    // A short piece of other work. It returns whether there is more to do.
    using Work = std::function<bool()>;

    LineReader();

    // Whether a person is typing.
    bool interactive() const { return interactive_; }

    // A script is shown no prompt, and waits for no work, so that its result cannot depend on how
    // fast it arrives. Throws InputError if a script cannot be read.
    Result read(const std::string& prompt, const Work& work = {});

    // For `work` to call when the line is no longer wanted: read() returns End.
    void cancel() { cancelled_ = true; }

    // Writes to standard output. From within `work`, it goes above the line being typed.
    void print(std::string_view text);

    // Whether Ctrl-C has been pressed, outside read(), since the last call; or terminated().
    static bool takeInterrupt();

    // Whether SIGTERM or SIGHUP has come, or SIGINT to a script.
    static bool terminated();

    // Whether output must be dropped, because to wait for its reader would keep a terminated
    // session alive.
    static bool outputIsStuck();

private:
    // None at the end of the input, and on Ctrl-C.
    std::optional<char> nextByte();
    std::optional<std::string> plainLine();
    std::optional<std::string> scriptLine();

    bool interactive_;
    SignalHandler interruption_, termination_, hangUp_;
    ScriptDecoder script_;
    std::optional<LineEditor> editor_; // only if standard output is a terminal too
    const Work* work_ = nullptr;
    std::string unfinishedLine_; // printed, and so part of the next prompt
    bool cancelled_ = false;
};

} // namespace multimax::cli
