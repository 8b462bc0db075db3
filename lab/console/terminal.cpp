#include "lab/console/terminal.hpp"

namespace multimax::lab::console {

void Screen::write(const void* writer, std::string_view text) {
    if (text.empty() && writer != nullptr)
        return;
    if (unfinishedBy_ != nullptr && unfinishedBy_ != writer)
        text_ += '\n';
    text_ += text;
    unfinishedBy_ = text.ends_with('\n') ? nullptr : writer;
}

void Screen::typed(std::string_view echo) {
    text_ += echo;
    unfinishedBy_ = nullptr;
}

std::string JobTerminal::read(std::size_t most) {
    std::string bytes = typed_.substr(0, most);
    typed_.erase(0, bytes.size());
    return bytes;
}

void JobTerminal::write(std::string_view bytes) {
    constexpr std::size_t longestHeldLine = 4096;
    const std::size_t whole = bytes.rfind('\n') + 1; // 0 if there is none
    held_ += bytes.substr(0, whole);
    if (whole != 0 || held_.size() > longestHeldLine)
        flush();
    held_ += bytes.substr(whole);
}

} // namespace multimax::lab::console
