// Axes, and the two kinds of plot that several views have.
#pragma once

#include "ui/gui/model/playback.hpp"
#include "ui/gui/widgets/widgets.hpp"

namespace multimax::gui {

// Maps values to pixels.
struct Range {
    double from = 0;
    double to = 1;

    double span() const { return to - from; }
    float place(double value, float first, float last) const {
        return first +
               static_cast<float>(std::clamp((value - from) / span(), -1.0, 2.0)) * (last - first);
    }
    double valueAt(float pixel, float first, float last) const {
        return from + span() * (pixel - first) / (last - first);
    }
};

// Draws the grid, the ticks and the titles around the area that it leaves for the data.
struct Chart {
    Chart(Box box, Range across, std::string_view acrossTitle, Range up, std::string_view upTitle,
          bool wholeAcross = false);

    ImVec2 point(double across, double up) const {
        return {x.place(across, area.left, area.right), y.place(up, area.bottom, area.top)};
    }

    Box area;
    Range x;
    Range y;
};

// The data bus's load from the program's start, stacked by kind, in what is left of the window.
void busLoadChart(const model::Playback& playback);

// A row for each CPU against time. It follows the present until the user drags it.
class Timeline {
public:
    explicit Timeline(double microseconds) : span_(microseconds) {}

    // Buttons for those with no wheel, on the present line.
    void controls();

    // Takes what is left of the window, and handles zoom and pan. `earliest` is where the kept
    // history begins. Draw the bars between this and end().
    void begin(const model::Playback& playback, unsigned rows, double earliest);
    void end() const;

    const Range& shown() const { return shown_; }
    bool hovered() const { return hovered_; }

    // At least a pixel wide.
    Box bar(unsigned row, double from, double to) const;

private:
    void handleMouse(double now);

    double span_;
    std::optional<double> end_;
    Range shown_;
    Box area_;
    unsigned rows_ = 1;
    bool hovered_ = false;
};

} // namespace multimax::gui
