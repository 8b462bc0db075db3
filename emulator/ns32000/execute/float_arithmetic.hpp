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

// Brings a value near to 1 unless it is so already, even by the measure of a short real. Returns
// the power of two that it was divided by.
template <class F>
int scale(F& value) {
    constexpr F near = 0x1p30;
    int exponent = 0;
    if (value != 0 && !(std::abs(value) < near && std::abs(value) > 1 / near)) [[unlikely]]
        value = std::frexp(value, &exponent);
    return exponent;
}

// The true result is (nearest + something of error's sign) * 2^exponent.
template <class F, class Error>
FloatResult<F> rounded(F nearest, Error error, int exponent, Rounding rounding) {
    const FloatCondition exactness = error != 0 ? FloatCondition::Inexact : FloatCondition::None;
    if (rounding == Rounding::Nearest && exponent == 0 && std::isnormal(nearest)) [[likely]]
        return {nearest, exactness};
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
    return {std::ldexp(nearest, exponent), exactness};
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
    const int exponentA = scale(a), exponentB = scale(b);
    const F nearest = a * b;
    return rounded(nearest, std::fma(a, b, -nearest), exponentA + exponentB, rounding);
}

template <class F>
FloatResult<F> quotient(F a, F b, Rounding rounding) {
    if (b == 0)
        return {0, a == 0 ? FloatCondition::Invalid : FloatCondition::DivideByZero};
    const int exponentA = scale(a), exponentB = scale(b);
    const F nearest = a / b;
    return rounded(nearest, std::fma(-nearest, b, a) * b, exponentA - exponentB, rounding);
}

template <class F>
FloatResult<F> converted(double value, Rounding rounding) {
    const int exponent = scale(value);
    const auto nearest = static_cast<F>(value);
    return rounded(nearest, value - nearest, exponent, rounding);
}

} // namespace multimax::ns32000
