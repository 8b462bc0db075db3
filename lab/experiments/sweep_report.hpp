// A sweep for people to read.
#pragma once

#include "lab/experiments/sweep.hpp"
#include "lab/report/plot.hpp"

namespace multimax::lab {

std::string toText(const Sweep& sweep);
std::string toHtml(const Sweep& sweep);
report::Plot speedupPlot(const Sweep& sweep);

// The messages of the runs that went wrong; empty if none did.
std::string problemsOf(const Sweep& sweep);

} // namespace multimax::lab
