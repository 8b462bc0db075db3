// The assembled Joyce kernel, in each of its variants.
#pragma once

#include "support/embedded.hpp"
#include "support/executable.hpp"
#include "support/setting.hpp"

namespace multimax::kernel {

enum ReadyQueues : unsigned { PerProcessor, Single };
enum Spin : unsigned { Cached, Interlocked };

struct Settings {
    unsigned readyQueues = PerProcessor;
    unsigned spin = Cached;
    unsigned stackKbytes = 0;
};

std::vector<Setting> describe(Settings& settings);

std::span<const EmbeddedFile> files();

Executable image(const Settings& settings);

} // namespace multimax::kernel
