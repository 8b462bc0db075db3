#pragma once

#include <atomic>

namespace multimax::lab {

// Set by one thread to ask others to give up. It stands for std::stop_token, which libc++ lacks
// before version 20.
using StopFlag = std::atomic<bool>;

} // namespace multimax::lab
