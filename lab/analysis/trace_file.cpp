#include "lab/analysis/trace_file.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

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
    : file_(std::in_place, path, true), waiting_(traceOpening) {}

void TraceFile::add(std::string_view members) {
    if (!problem_.empty())
        return;
    lastEventAt_ = bytes();
    waiting_.append(lastEventAt_ == traceOpening.size() ? "\n{" : ",\n{").append(members) += '}';
    if (waiting_.size() >= traceBufferBytes)
        flush();
}

void TraceFile::flush() {
    try {
        if (problem_.empty())
            file_->write(waiting_);
    } catch (const InputError& error) {
        problem_ = error.what();
        if (!file_->guardsOldText() && !file_->isStream())
            endEarly();
    }
    written_ += waiting_.size();
    cutAt_ = lastEventAt_;
    waiting_.clear();
}

// The ending takes the place of an event that is on the disk already, so it needs no more room.
void TraceFile::endEarly() {
    const std::string ending = fmt::format("{}{}", cutAt_ == 0 ? traceOpening : "", traceEnding);
    const int descriptor = file_->descriptor();
    if (pwrite(descriptor, ending.data(), ending.size(), static_cast<off_t>(cutAt_)) ==
            std::ssize(ending) &&
        ftruncate(descriptor, static_cast<off_t>(cutAt_ + ending.size())) == 0)
        problem_ += "; the trace ends early";
}

void TraceFile::close(bool empty) {
    if (!file_)
        return;
    waiting_ += traceEnding;
    flush();
    try {
        if (problem_.empty())
            file_->commitUnless(empty);
    } catch (const InputError& error) {
        problem_ = error.what();
    }
    file_.reset();
}

} // namespace multimax::lab
