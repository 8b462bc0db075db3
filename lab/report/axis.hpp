// The range and the ticks of a plot's axis.
#pragma once

#include <string>
#include <vector>

namespace multimax::lab::report {

// The least of 1, 2 and 5 times a power of ten that is no smaller; 1 for 0 or less.
double roundedUp(double value);

struct Axis {
    std::string label{};
    std::string unit{};
    bool logarithmic = false; // leaves out values that are not above 0
    bool whole = false;       // a count, which has no ticks between whole numbers

    std::string title() const;
    bool shows(double value) const;
};

// Round limits that hold all the values. A linear scale holds 0 too.
class Scale {
public:
    Scale(const Axis& axis, std::vector<double> values);

    // From 0 at the first tick to 1 at the last.
    double position(double value) const;
    const std::vector<double>& ticks() const { return ticks_; }

private:
    bool logarithmic_;
    std::vector<double> ticks_;
};

} // namespace multimax::lab::report
