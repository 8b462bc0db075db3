// A plot as SVG, which serves both inside a page and as a file.
#pragma once

#include "lab/report/axis.hpp"

#include <cstdint>
#include <optional>

namespace multimax::lab::report {

struct Point {
    double x = 0;
    double y = 0;
    std::string note{}; // shown, with the values, when the pointer rests on it
};

enum class Style : std::uint8_t {
    Points,
    Line,
    PointsAndLine,
    Dashed, // for a model or a fit
    Guide,  // grey and dotted, such as y = x
    Bars,   // those of several series at one x are stacked
};

struct Series {
    std::string name{}; // for the legend, which leaves out a series with none
    std::vector<Point> points{};
    Style style = Style::PointsAndLine;
    std::optional<std::size_t> colour{}; // in the palette; by default the series' own index
};

struct Plot {
    std::string title{};
    Axis x{};
    Axis y{};
    std::vector<Series> series{};
    std::vector<std::string> categories{}; // if any, the names of x = 0, 1, ..., in place of ticks

    std::string svg() const;
};

} // namespace multimax::lab::report
