#include "lab/experiments/least_squares.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace multimax::lab {
namespace {

using Column = std::vector<double>;

double dot(const Column& one, const Column& other) {
    return std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
}

// One for each term, and last the values.
std::vector<Column> columnsOf(const std::vector<Observation>& observations) {
    if (observations.empty())
        throw std::invalid_argument("there is nothing to fit");
    std::vector<Column> columns(observations.front().terms.size() + 1);
    for (const Observation& observation : observations) {
        if (observation.terms.size() + 1 != columns.size())
            throw std::invalid_argument("the observations differ in their number of terms");
        for (std::size_t n = 0; n < observation.terms.size(); ++n)
            columns[n].push_back(observation.terms[n]);
        columns.back().push_back(observation.value);
    }
    return columns;
}

} // namespace

double LinearFit::at(const std::vector<double>& terms) const {
    if (terms.size() != coefficients.size())
        throw std::invalid_argument("the fit has another number of terms");
    return dot(coefficients, terms);
}

double LinearFit::rmsResidual() const {
    return std::sqrt(dot(residuals, residuals) / static_cast<double>(residuals.size()));
}

double LinearFit::largestResidual() const {
    double largest = 0;
    for (const double residual : residuals)
        largest = std::max(largest, std::abs(residual));
    return largest;
}

// Modified Gram-Schmidt: each column in turn is taken out of those after it, which leaves the
// residuals in the last. The normal equations would lose twice as many digits.
LinearFit leastSquares(const std::vector<Observation>& observations) {
    const std::vector<Column> original = columnsOf(observations);
    std::vector<Column> columns = original;
    const std::size_t terms = columns.size() - 1;
    std::vector<Column> shares(terms, Column(terms + 1));
    for (std::size_t n = 0; n < terms; ++n) {
        const double square = dot(columns[n], columns[n]);
        if (!(square > 1e-20 * dot(original[n], original[n])))
            throw std::invalid_argument("the observations do not tell the terms apart");
        for (std::size_t later = n + 1; later <= terms; ++later) {
            shares[n][later] = dot(columns[n], columns[later]) / square;
            for (std::size_t row = 0; row < observations.size(); ++row)
                columns[later][row] -= shares[n][later] * columns[n][row];
        }
    }
    Column coefficients(terms);
    for (std::size_t n = terms; n-- > 0;) {
        coefficients[n] = shares[n][terms];
        for (std::size_t later = n + 1; later < terms; ++later)
            coefficients[n] -= shares[n][later] * coefficients[later];
    }
    return {coefficients, columns.back()};
}

} // namespace multimax::lab
