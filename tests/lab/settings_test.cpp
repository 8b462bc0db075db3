// Settings, and the checks on a request to run.
#include "tests/running.hpp"
#include "tests/scratch_folder.hpp"

using namespace multimax;
using namespace multimax::testing;

TEST_CASE("The defaults are the Multimax 320's") {
    std::map<std::string, std::string> values;
    for (const lab::SettingInfo& info : lab::Settings().list())
        CHECK(values.emplace(info.key, lab::toText(info.value)).second);
    for (const auto& [key, value] : {std::pair{"machine.cpus", "18"},
                                     {"cpu.mhz", "15"},
                                     {"cache.kbytes", "64"},
                                     {"bus.cycle_ns", "80"},
                                     {"memory.mbytes", "128"},
                                     {"kernel.ready_queues", "per-processor"},
                                     {"kernel.spin", "cached"}})
        CHECK(values[key] == value);
}

TEST_CASE("Each kind of setting can be assigned") {
    lab::Settings settings;
    for (const char* text : {"machine.cpus=64", " cpu.mhz = 7.5 ", "cache.kbytes=0",
                             "cache.write_allocate=true", "kernel.spin=interlocked"})
        settings.assign(text);
    CHECK(settings.hardware.cpus == 64);
    CHECK(settings.hardware.megahertz == 7.5);
    CHECK(settings.hardware.cacheKbytes == 0);
    CHECK(settings.hardware.writeAllocate);
    CHECK(settings.kernel.spin == kernel::Interlocked);
}

TEST_CASE("A wrong setting is refused with what is allowed") {
    for (const auto& [text, message] : {std::pair{"machine.cpus=65", "from 1 to 64"},
                                        {"machine.cpus=0", "from 1 to 64"},
                                        {"machine.cpus=-1", "whole number"},
                                        {"machine.cpus=2.5", "whole number"},
                                        {"machine.cpus=4294967297", "whole number"},
                                        {"machine.cpus=", "not ''"},
                                        {"cache.kbytes=48", "0 or a power of two"},
                                        {"cpu.mhz=nan", "a number from"},
                                        {"cpu.mhz=15MHz", "a number from"},
                                        {"cache.write_allocate=1", "true or false"},
                                        {"kernel.spin=fast", "cached or interlocked"},
                                        {"cache.kbyte=8", "did you mean cache.kbytes?"},
                                        {"mhz=8", "did you mean cpu.mhz?"},
                                        {"=8", "unknown setting"},
                                        {"cpu.mhz", "KEY=VALUE"}})
        CHECK_THROWS_WITH(lab::Settings().assign(text), Contains(message));
}

TEST_CASE("Settings are read from TOML, and written as TOML") {
    const ScratchFolder folder;
    lab::Settings settings;
    settings.load(folder.write("a.toml", "\xEF\xBB\xBF# fast\r\ncpu.mhz = 30\r\n[memory]\r\n"
                                         "mbytes = 1_024\r\n[kernel]\r\nready_queues = 'single'\r\n"
                                         "[umax]\r\nbyte_us = 0.1\r\n"));
    lab::Settings copy;
    copy.load(folder.write("b.toml", toToml(settings)));
    for (const lab::Settings& loaded : {settings, copy}) {
        CHECK(loaded.hardware.megahertz == 30);
        CHECK(loaded.hardware.memoryMbytes == 1024);
        CHECK(loaded.kernel.readyQueues == kernel::Single);
        CHECK(loaded.umax.perByte == 0.1);
    }
    for (const auto& [text, message] : {std::pair{"\n[cpu\n", "c.toml:2:"},
                                        {"[cpu]\n\nmhz = 0\n", "c.toml:3: cpu.mhz must be"},
                                        {"cpu.mhz = [1]", "not 'a list'"},
                                        {"[cpu.mhz]\nx = 1", "not 'a table'"},
                                        {"colour = 1", "c.toml:1: unknown setting"}})
        CHECK_THROWS_WITH(settings.load(folder.write("c.toml", text)), Contains(message));
    CHECK_THROWS_AS(settings.load(folder.path("absent")), InputError);
}

TEST_CASE("A run that cannot start says why") {
    const std::string empty = "agent main; begin end;";
    CHECK_THROWS_WITH(runJoyce(empty, on(3, {"machine.cpus=2"})), Contains("which is 2, not 3"));
    CHECK_THROWS_WITH(runJoyce(empty, on(64, {"memory.mbytes=1"})), Contains("memory.mbytes"));
    CHECK_THROWS_WITH(runJoyce(empty, on(1, {"kernel.stack_kbytes=8192"})),
                      Contains("kernel.stack_kbytes"));
    lab::RunRequest request = on(1);
    request.maxSeconds = 0;
    CHECK_THROWS_WITH(runJoyce(empty, request), Contains("time limit"));
}
