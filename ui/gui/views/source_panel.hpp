#pragma once

#include "ui/gui/views/view.hpp"

namespace multimax::gui {

// A program's text, with where each processor is, each line's time, and breakpoints.
class SourcePanel {
public:
    void read(const model::Playback& playback);
    void draw(Context& context, const Box& box);

    // Brings a line into view.
    void reveal(SourceLine line);

private:
    void chooseFile(const std::vector<SourceFile>& files);
    void readText(const lab::DebugInfo& program);
    void drawLine(Context& context, std::uint32_t line, std::string_view text);

    std::map<SourceLine, std::uint64_t> cpus_; // a bit for each that is on the line
    std::map<SourceLine, lab::TimeParts> times_;
    lab::Clock wholeTime_ = 0;
    lab::Clock longestTime_ = 0;
    std::uint32_t file_ = 0;
    std::optional<std::uint32_t> textFile_; // the one that these two are of
    std::vector<std::string> text_;
    std::size_t longestLine_ = 0;
    std::optional<std::size_t> revealed_;
    int revealFrames_ = 0;
    bool placed_ = false;
};

// A selectable row, with a mark in the present cell if it has a breakpoint. True if clicked.
bool breakpointCell(bool set);

} // namespace multimax::gui
