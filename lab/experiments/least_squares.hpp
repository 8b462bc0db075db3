#pragma once

#include <vector>

namespace multimax::lab {

struct Observation {
    std::vector<double> terms; // {1, x} for a straight line
    double value = 0;
};

struct LinearFit {
    std::vector<double> coefficients; // one for each term
    std::vector<double> residuals;    // each value less the fit's

    double at(const std::vector<double>& terms) const;
    double rmsResidual() const;
    double largestResidual() const; // in magnitude
};

// Throws std::invalid_argument unless the observations determine every coefficient.
LinearFit leastSquares(const std::vector<Observation>& observations);

} // namespace multimax::lab
