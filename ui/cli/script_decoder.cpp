#include "ui/cli/script_decoder.hpp"

#include "support/errors.hpp"
#include "support/text.hpp"

#include <utility>

namespace multimax::cli {

void ScriptDecoder::take(char byte) {
    unit_ += byte;
    if (encoding_ != Encoding::Bytes && unit_.size() < 2)
        return;
    if (encoding_ == Encoding::Unknown)
        recognise();
    const std::string bytes = std::exchange(unit_, "");
    if (encoding_ != Encoding::Bytes)
        return takeUnit(bytes);
    for (const char each : bytes)
        takeUnit({each});
}

// Every command and comment starts with an ASCII character, which in UTF-16 has a zero byte.
void ScriptDecoder::recognise() {
    encoding_ = unit_ == "\xFF\xFE" || unit_[1] == '\0'   ? Encoding::LittleEndian
                : unit_ == "\xFE\xFF" || unit_[0] == '\0' ? Encoding::BigEndian
                                                          : Encoding::Bytes;
}

void ScriptDecoder::takeUnit(const std::string& unit) {
    constexpr unsigned controlZ = 0x1A;
    unsigned code = 0;
    for (const unsigned char byte :
         encoding_ == Encoding::LittleEndian ? std::string(unit.rbegin(), unit.rend()) : unit)
        code = code << 8 | byte;
    ended_ |= code == controlZ;
    if (ended_ || (std::exchange(afterReturn_, code == '\r') && code == '\n'))
        return;
    if (code == 0)
        throw InputError("the script has null characters, as UTF-32 and binary files do; save it "
                         "as UTF-8 or UTF-16");
    if (code == '\n' || code == '\r')
        return endLine();
    line_ += unit;
}

void ScriptDecoder::endLine() {
    const char* mark = encoding_ == Encoding::LittleEndian ? "\xFF\xFE"
                       : encoding_ == Encoding::BigEndian  ? "\xFE\xFF"
                                                           : "";
    const std::string bytes = std::exchange(line_, "");
    lines_.push_back(decodeText(bytes.starts_with(mark) ? bytes : mark + bytes));
}

void ScriptDecoder::finish() {
    if (encoding_ == Encoding::Unknown && !unit_.empty())
        takeUnit(std::exchange(unit_, ""));
    if (!line_.empty())
        endLine();
}

std::optional<std::string> ScriptDecoder::nextLine() {
    if (lines_.empty())
        return std::nullopt;
    std::string line = std::move(lines_.front());
    lines_.pop_front();
    return line;
}

} // namespace multimax::cli
