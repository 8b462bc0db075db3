// libFuzzer's entry points. FUZZ_TARGET names the target, and its seeds go to FUZZ_CORPUS.
#include "support/files.hpp"
#include "tests/fuzz/targets.hpp"

#include <fmt/core.h>

#include <cstdint>
#include <cstdlib>

namespace {

const multimax::fuzz::Target* chosenTarget = nullptr;

} // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
    try {
        const char* name = std::getenv("FUZZ_TARGET");
        chosenTarget = &multimax::fuzz::findTarget(name != nullptr ? name : "");
        if (const char* corpus = std::getenv("FUZZ_CORPUS"))
            for (unsigned n = 0; const std::string& seed : chosenTarget->seeds())
                multimax::writeFile(fmt::format("{}/seed-{}", corpus, n++), seed);
    } catch (const multimax::InputError& error) {
        fmt::print(stderr, "{}\n", error.what());
        std::exit(2);
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    chosenTarget->attempt({reinterpret_cast<const char*>(data), size});
    return 0;
}
