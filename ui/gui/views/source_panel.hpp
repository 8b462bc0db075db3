#pragma once

#include "ui/gui/views/view.hpp"

namespace multimax::gui {

// A Joyce program's text, with where each processor is, each line's time, and breakpoints.
class SourcePanel {
public:
    void read(const model::Playback& playback);
    void draw(Context& context, const Box& box);

    // Brings a line into view.
    void reveal(std::uint32_t file, std::uint32_t line);

private:
    using Place = std::pair<std::uint32_t, std::uint32_t>; // a file and a line

    void chooseFile(const joyce::Program& program);
    void drawLine(Context& context, std::uint32_t line, std::string_view text);

    std::map<Place, std::uint64_t> cpus_; // a bit for each that is on the line
    std::map<Place, lab::TimeParts> times_;
    lab::Clock wholeTime_ = 0;
    lab::Clock longestTime_ = 0;
    std::uint32_t file_ = 0;
    std::optional<std::size_t> revealed_;
    int revealFrames_ = 0;
    bool placed_ = false;
};

// A selectable row, with a mark in the present cell if it has a breakpoint. True if clicked.
bool breakpointCell(bool set);

} // namespace multimax::gui
