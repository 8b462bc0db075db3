#pragma once

#include "support/output_file.hpp"

#include <cstdint>
#include <string>
#include <string_view>

namespace multimax::lab {

// A JSON string. Bytes that are not UTF-8 become U+FFFD.
std::string jsonString(const std::string& text);

// Streams events into a file in Chrome's JSON trace format.
class TraceFile {
public:
    // Throws InputError.
    explicit TraceFile(const std::string& path);
    TraceFile(const TraceFile&) = delete;
    TraceFile& operator=(const TraceFile&) = delete;
    ~TraceFile() { close(); }

    // Takes the members of an event's object, without the braces.
    void add(std::string_view members);
    void close(bool empty = false); // an empty trace does not replace an old file

    std::uint64_t bytes() const { return written_ + waiting_.size(); }

    // Why writing has failed, if it has. An old file is then kept, and a new one ends after the
    // last event that fitted.
    const std::string& problem() const { return problem_; }

private:
    void flush();
    void endEarly();

    std::optional<OutputFile> file_; // until it is closed
    std::string waiting_;
    std::uint64_t written_ = 0;
    std::uint64_t lastEventAt_ = 0; // where its separator starts
    std::uint64_t cutAt_ = 0;       // likewise, of those that are in the file
    std::string problem_;
};

} // namespace multimax::lab
