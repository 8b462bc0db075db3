#include "lab/analysis/trace_file.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cstring>
#include <fcntl.h>
#include <unistd.h>

namespace multimax::lab {
namespace {

constexpr std::string_view traceOpening = R"({"displayTimeUnit":"ns","traceEvents":[)";
constexpr std::string_view traceEnding = "\n]}\n";
constexpr std::size_t traceBufferBytes = 1 << 16;

} // namespace

std::string jsonString(const std::string& text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

TraceFile::TraceFile(const std::string& path)
    : path_(path), descriptor_(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)),
      waiting_(traceOpening) {
    if (descriptor_ < 0) {
        fail();
        throw InputError(problem_);
    }
}

void TraceFile::add(std::string_view members) {
    if (!problem_.empty())
        return;
    lastEventAt_ = bytes();
    waiting_.append(lastEventAt_ == traceOpening.size() ? "\n{" : ",\n{").append(members) += '}';
    if (waiting_.size() >= traceBufferBytes)
        flush();
}

void TraceFile::flush() {
    for (std::string_view rest = waiting_; !rest.empty() && problem_.empty();) {
        const ssize_t count = write(descriptor_, rest.data(), rest.size());
        if (count >= 0) {
            rest.remove_prefix(count);
        } else if (errno != EINTR) {
            fail();
            endEarly();
        }
    }
    written_ += waiting_.size();
    cutAt_ = lastEventAt_;
    waiting_.clear();
}

void TraceFile::fail() {
    problem_ = fmt::format("cannot write {}: {}", path_, std::strerror(errno));
}

// The ending takes the place of an event that is on the disk already, so it needs no more room.
void TraceFile::endEarly() {
    const std::string ending = fmt::format("{}{}", cutAt_ == 0 ? traceOpening : "", traceEnding);
    if (pwrite(descriptor_, ending.data(), ending.size(), static_cast<off_t>(cutAt_)) ==
            std::ssize(ending) &&
        ftruncate(descriptor_, static_cast<off_t>(cutAt_ + ending.size())) == 0)
        problem_ += "; the trace ends early";
}

void TraceFile::close() {
    if (descriptor_ < 0)
        return;
    waiting_ += traceEnding;
    flush();
    if (::close(std::exchange(descriptor_, -1)) != 0 && problem_.empty())
        fail();
}

} // namespace multimax::lab
