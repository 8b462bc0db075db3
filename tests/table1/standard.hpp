#pragma once

#include "lab/table1/measurement.hpp"

namespace multimax::lab::table1 {

// Table 1 on the default machine, measured once for the whole suite.
inline const Measurement& standard() {
    static const Measurement measurement = measure({}).value();
    return measurement;
}

} // namespace multimax::lab::table1
