// The NS32081's arithmetic: IEEE formats and rounding, with no denormals, infinities or NaNs.
//
// Each operation is done to nearest on scaled operands, where the host cannot overflow and the
// rounding error can be recovered exactly. That gives the other rounding modes and the exceptions
// without touching the host's floating-point environment.
#pragma once

#include "emulator/ns32000/registers.hpp"

#include <cmath>
#include <limits>

namespace multimax::ns32000 {

enum class Rounding : std::uint8_t { Nearest, TowardZero, Up, Down };

template <class F>
struct FloatResult {
    F value{};
    FloatCondition condition = FloatCondition::None;
};

template <class F>
bool isReserved(F value) {
    return value != 0 && !std::isnormal(value);
}

// The true result is (nearest + something of error's sign) * 2^exponent.
template <class F, class Error>
FloatResult<F> rounded(F nearest, Error error, int exponent, Rounding rounding) {
    if (rounding == Rounding::TowardZero)
        rounding = nearest < 0 ? Rounding::Up : Rounding::Down;
    constexpr F infinity = std::numeric_limits<F>::infinity();
    if ((rounding == Rounding::Up && error > 0) || (rounding == Rounding::Down && error < 0))
        nearest = std::nextafter(nearest, error > 0 ? infinity : -infinity);
    if (nearest == 0)
        return {nearest};
    if (std::isinf(nearest))
        return {0, FloatCondition::Overflow};
    const int magnitude = std::ilogb(nearest) + exponent + 1;
    if (magnitude > std::numeric_limits<F>::max_exponent)
        return {0, FloatCondition::Overflow};
    if (magnitude < std::numeric_limits<F>::min_exponent)
        return {0, FloatCondition::Underflow};
    return {std::ldexp(nearest, exponent),
            error != 0 ? FloatCondition::Inexact : FloatCondition::None};
}

template <class F>
FloatResult<F> sum(F a, F b, Rounding rounding) {
    if (std::abs(a) < std::abs(b))
        std::swap(a, b);
    const int exponent = std::isinf(a + b) ? 1 : 0;
    if (exponent != 0) {
        a /= 2;
        b /= 2;
    }
    const F nearest = a + b;
    if (nearest == 0 && rounding == Rounding::Down)
        return {-(-a - b)};
    return rounded(nearest, b - (nearest - a), exponent, rounding);
}

template <class F>
FloatResult<F> product(F a, F b, Rounding rounding) {
    int exponentA = 0, exponentB = 0;
    a = std::frexp(a, &exponentA);
    b = std::frexp(b, &exponentB);
    const F nearest = a * b;
    return rounded(nearest, std::fma(a, b, -nearest), exponentA + exponentB, rounding);
}

template <class F>
FloatResult<F> quotient(F a, F b, Rounding rounding) {
    if (b == 0)
        return {0, a == 0 ? FloatCondition::Invalid : FloatCondition::DivideByZero};
    int exponentA = 0, exponentB = 0;
    a = std::frexp(a, &exponentA);
    b = std::frexp(b, &exponentB);
    const F nearest = a / b;
    return rounded(nearest, std::fma(-nearest, b, a) * b, exponentA - exponentB, rounding);
}

template <class F>
FloatResult<F> converted(double value, Rounding rounding) {
    int exponent = 0;
    value = std::frexp(value, &exponent);
    const auto nearest = static_cast<F>(value);
    return rounded(nearest, value - nearest, exponent, rounding);
}

} // namespace multimax::ns32000
