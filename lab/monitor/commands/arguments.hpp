// Reading the words, counts and times that follow a command.
#pragma once

#include <cstdint>
#include <string_view>

namespace multimax::lab::monitor {

// Takes the first word off the text.
std::string_view takeWord(std::string_view& text);

bool isNumeral(std::string_view text);
bool looksLikeTime(std::string_view text);

// These throw InputError.
std::uint32_t countIn(std::string_view text, std::string_view what);
double microsecondsIn(std::string_view text);
void requireNoArgument(std::string_view text);

} // namespace multimax::lab::monitor
