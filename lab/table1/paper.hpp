// Section 8 of the 1989 paper. Only the comparison and the prediction read this.
#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace multimax::lab::table1 {

struct PaperFigure {
    std::string_view id;
    double microseconds;
    std::string_view fittedSetting{}; // the setting whose default was tuned on it, if any
};

// A time as the paper writes it: a constant, plus a figure times each variable.
struct PaperFormula {
    std::vector<PaperFigure> terms;
    std::string_view variables{}; // a letter for each term after the first
};

struct PaperRow {
    std::string_view title;
    std::vector<PaperFormula> columns; // simple, real and structured; one for a statement
};

const std::vector<PaperRow>& operandRows();
const std::vector<PaperRow>& statementRows();

// All of them, in the paper's order.
std::vector<PaperFigure> paperFigures();
double paperMicroseconds(std::string_view id);

} // namespace multimax::lab::table1
