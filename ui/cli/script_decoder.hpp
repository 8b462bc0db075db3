// Cuts a script into lines of UTF-8 as its bytes arrive, so that a command need not wait for the
// end of a pipe. Knows what decodeText does, and UTF-16 with no byte-order mark.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

namespace multimax::cli {

class ScriptDecoder {
public:
    // Throws InputError if the bytes are not text.
    void take(char byte);

    // The input has ended, perhaps with no line end.
    void finish();

    // None until one is whole.
    std::optional<std::string> nextLine();

private:
    enum class Encoding : std::uint8_t { Unknown, Bytes, LittleEndian, BigEndian };

    void recognise();
    void takeUnit(const std::string& unit);
    void endLine();

    Encoding encoding_ = Encoding::Unknown;
    std::string unit_; // the bytes of a code unit that is not whole yet
    std::string line_;
    std::deque<std::string> lines_;
    bool afterReturn_ = false;
    bool ended_ = false; // by a Ctrl-Z
};

} // namespace multimax::cli
