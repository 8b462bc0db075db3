#pragma once

#include "support/setting.hpp"

namespace multimax::umax {

// The shim is host code, so what it costs is stated here rather than measured. In microseconds.
struct Settings {
    double systemCall = 100;
    double perByte = 1;
    double libraryCall = 200;
    double start = 3730;
    double fork = 45075;
    double exit = 2000;
    double reap = 14600;
    double signal = 500;
    double pageFault = 1000;
    double contextSwitch = 320;
    double timeSlice = 100000;
};

std::vector<Setting> describe(Settings& settings);

} // namespace multimax::umax
