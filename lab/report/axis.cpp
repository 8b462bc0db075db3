#include "lab/report/axis.hpp"

#include <algorithm>
#include <cmath>

namespace multimax::lab::report {
namespace {

// So that a value a rounding error past a tick does not add another.
constexpr double tickSlack = 1e-9;

std::vector<double> linearTicks(double least, double most, bool whole) {
    if (least == most)
        most = least + 1;
    const double step = roundedUp(std::max((most - least) / 9, whole ? 1.0 : 0.0));
    std::vector<double> ticks;
    const auto last = static_cast<int>(std::ceil(most / step - tickSlack));
    for (auto n = static_cast<int>(std::floor(least / step + tickSlack)); n <= last; ++n)
        ticks.push_back(n * step);
    return ticks;
}

std::vector<double> logarithmicTicks(double least, double most) {
    const auto first = static_cast<int>(std::floor(std::log10(least) + tickSlack));
    const int last = std::max(first + 1, static_cast<int>(std::ceil(std::log10(most) - tickSlack)));
    std::vector<double> ticks;
    for (int exponent = first; exponent <= last; ++exponent) {
        const double decade = std::pow(10, exponent);
        ticks.push_back(decade);
        if (last - first <= 3 && exponent < last)
            ticks.insert(ticks.end(), {2 * decade, 5 * decade});
    }
    while (ticks.size() > 2 && ticks[1] <= least)
        ticks.erase(ticks.begin());
    while (ticks.size() > 2 && ticks[ticks.size() - 2] >= most)
        ticks.pop_back();
    return ticks;
}

} // namespace

double roundedUp(double value) {
    if (value <= 0)
        return 1;
    const double power = std::pow(10, std::floor(std::log10(value)));
    for (const double factor : {1, 2, 5})
        if (factor * power >= value * (1 - tickSlack))
            return factor * power;
    return 10 * power;
}

std::string Axis::title() const {
    return unit.empty() ? label : label + " (" + unit + ")";
}

bool Axis::shows(double value) const {
    return std::isfinite(value) && (!logarithmic || value > 0);
}

Scale::Scale(const Axis& axis, std::vector<double> values) : logarithmic_(axis.logarithmic) {
    std::erase_if(values, [&](double value) { return !axis.shows(value); });
    if (!logarithmic_ || values.empty())
        values.push_back(logarithmic_ ? 1 : 0);
    const auto [least, most] = std::ranges::minmax(values);
    ticks_ = logarithmic_ ? logarithmicTicks(least, most) : linearTicks(least, most, axis.whole);
}

double Scale::position(double value) const {
    const auto along = [&](double at) { return logarithmic_ ? std::log(at) : at; };
    return (along(value) - along(ticks_.front())) / (along(ticks_.back()) - along(ticks_.front()));
}

} // namespace multimax::lab::report
