#pragma once

#include "emulator/ns32000/bus.hpp"

#include <memory>

namespace multimax::hardware {

struct Backplane;
class Processor;

// What answers a CPU's writes, and the reads that miss in its cache, by the machine's protocol.
std::unique_ptr<ns32000::Bus> makeCacheController(Backplane& backplane, Processor& processor);

} // namespace multimax::hardware
