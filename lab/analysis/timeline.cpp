#include "lab/analysis/timeline.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

namespace multimax::lab {
namespace {

// Viewers give thread 0, and the one numbered as its process, meanings of their own.
unsigned threadOf(unsigned cpu) {
    return 100 + cpu;
}

} // namespace

void Timeline::openWindow(Clock zero, Clock start, Clock end) {
    zero_ = zero;
    from_ = start;
    to_ = end;
}

void Timeline::nameTrack(unsigned cpu) {
    if (std::exchange(tracks_[cpu].named, true))
        return;
    const std::string track = fmt::format(R"("ph":"M","pid":1,"tid":{})", threadOf(cpu));
    file_.add(fmt::format(R"({},"name":"thread_name","args":{{"name":"CPU {}"}})", track, cpu));
    file_.add(
        fmt::format(R"({},"name":"thread_sort_index","args":{{"sort_index":{}}})", track, cpu));
}

void Timeline::begin(Point at, Slice slice) {
    if (at.clock >= to_)
        return;
    if (at.clock >= from_)
        writeBeginnings({at.cpu, from_});
    tracks_[at.cpu].open.push_back(std::move(slice));
    if (at.clock >= from_)
        writeBeginnings(at);
}

void Timeline::end(Point at, Slice::Kind kind) {
    Track& track = tracks_[at.cpu];
    if (at.clock >= to_ || innermost(at.cpu) != kind)
        return;
    if (at.clock > from_ || track.written == track.open.size()) {
        writeBeginnings({at.cpu, from_});
        writeOnTrack(at, R"("ph":"E")");
        --track.written;
    }
    track.open.pop_back();
}

std::optional<Timeline::Slice::Kind> Timeline::innermost(unsigned cpu) const {
    const std::vector<Slice>& open = tracks_[cpu].open;
    return open.empty() ? std::nullopt : std::optional(open.back().kind);
}

void Timeline::endAll() {
    for (unsigned cpu = 0; cpu < tracks_.size(); ++cpu) {
        writeBeginnings({cpu, from_});
        for (Track& track = tracks_[cpu]; track.written > 0; --track.written)
            writeOnTrack({cpu, to_}, R"("ph":"E")");
    }
}

void Timeline::arrow(Point start, Point finish) {
    const auto arrow = fmt::format(R"("cat":"arrow","name":"communication","id":{})", ++arrows_);
    file_.add(fmt::format(R"("ph":"s",{},"pid":1,"tid":{},"ts":{:.3f})", arrow, threadOf(start.cpu),
                          microsecondsAt(start.clock)));
    writeOnTrack(finish, R"("ph":"f","bp":"e",)" + arrow);
}

void Timeline::counter(std::string_view name, Clock clock, std::string_view series, double value) {
    file_.add(fmt::format(R"("ph":"C","name":"{}","args":{{"{}":{}}},"pid":1,"ts":{:.3f})", name,
                          series, value, microsecondsAt(clock)));
}

void Timeline::writeBeginnings(Point at) {
    constexpr std::array categories = {"agent", "communication", "lock", "process", "shim"};
    for (Track& track = tracks_[at.cpu]; track.written < track.open.size(); ++track.written) {
        const Slice& slice = track.open[track.written];
        nameTrack(at.cpu);
        writeOnTrack(at, fmt::format(R"("ph":"B","cat":"{}","name":{},"args":{{{}}})",
                                     categories.at(static_cast<std::size_t>(slice.kind)),
                                     jsonString(slice.name), slice.arguments));
    }
}

void Timeline::writeOnTrack(Point at, std::string_view members) {
    Clock& latest = tracks_[at.cpu].latest;
    latest = std::max(latest, at.clock);
    file_.add(fmt::format(R"({},"pid":1,"tid":{},"ts":{:.3f})", members, threadOf(at.cpu),
                          microsecondsAt(latest)));
}

} // namespace multimax::lab
