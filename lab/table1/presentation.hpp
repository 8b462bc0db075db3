// A measurement for people and for scripts.
#pragma once

#include "lab/report/plot.hpp"
#include "lab/report/table.hpp"
#include "lab/table1/measurement.hpp"
#include "lab/table1/prediction.hpp"

namespace multimax::lab::table1 {

// The paper's layout, each row with the paper's times, ours, and the errors.
report::Table operandTable(const Measurement& measurement);
report::Table statementTable(const Measurement& measurement);

// The figures that depend on a variable, with how well they fit their samples.
report::Table fitTable(const Measurement& measurement);

// What a simple communication's time is made of, for each p.
report::Table communicationTable(const Measurement& measurement);

// How close it all is, and what the mark on a fitted figure means.
std::string verdict(const Measurement& measurement);

report::Plot comparisonPlot(const Measurement& measurement);
report::Plot communicationPlot(const Measurement& measurement);

std::string toText(const Measurement& measurement);
std::string toCsv(const Measurement& measurement);
std::string toJson(const Measurement& measurement);
std::string toHtml(const Measurement& measurement);

std::string toText(const Prediction& prediction);

} // namespace multimax::lab::table1
