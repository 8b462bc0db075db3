#include "tests/fuzz/targets.hpp"

#include "compiler/assembler/disassembly.hpp"
#include "compiler/joyce/listing.hpp"
#include "compiler/joyce/pcode_file.hpp"
#include "lab/run.hpp"
#include "support/coff.hpp"
#include "support/text.hpp"
#include "tests/multimax/rig.hpp"

#include <fmt/core.h>

namespace multimax::fuzz {
namespace {

using Seeds = std::vector<std::string>;

constexpr std::string_view assemblySeed = R"(
count = 3 * (1 + 1)
        .macro  call number, block
        addr    \block, r1
        movd    \number, r0
        svc
        .endm
        .text
start:  call    2, none                 # fork
        call    4, greeting
        movd    count, r3
1:      .rept   2
        addl    0d1.5, f0
        .endr
        .if     count > 2
        sbitib  0, flag
        .else
        movsb   [b,u]
        .endif
        save    [r0,r1]
        extsd   4(8(sp))[r2:w], tos, 3, 5
        acbd    -1, r3, 1b
        call    1, none
        .data
greeting: .long 1, text, 3
none:   .long   0
text:   .asciz  "hi\n"
        .balign 4
        .word   'a', -1
        .bss
flag:   .space  4
)";

void require(bool holds, const char* claim) {
    if (!holds)
        throw std::logic_error(fmt::format("it is not true that {}", claim));
}

// None if the input is refused in the proper way.
template <class Step>
auto unlessRefused(Step step) -> std::optional<decltype(step())> {
    try {
        return step();
    } catch (const InputError&) {
        return std::nullopt;
    } catch (const SourceError&) {
        return std::nullopt;
    }
}

bool runBriefly(const lab::GuestProgram& program) {
    lab::RunRequest request;
    request.processors = request.settings.hardware.cpus = 2;
    request.settings.hardware.memoryMbytes = 4;
    request.environment.input = std::make_shared<umax::TextFile>("12 -3.5e2 x\n");
    const auto ran = unlessRefused([&] {
        lab::Run run(program, request);
        // A Joyce program has the time in which its processors start, and then as long as another.
        for (int step = 0; step < 100 && !run.job.programStart(); ++step)
            run.advance(5000);
        return run.advance(3000);
    });
    return ran.has_value();
}

bool compileJoyce(std::string_view bytes) {
    const auto compiled = unlessRefused([&] { return joyce::compileText(bytes, "fuzz.joyce"); });
    if (!compiled)
        return false;
    require(joyce::decodePcode(joyce::encodePcode(compiled->program), "fuzz") == compiled->program,
            "compiled code is verified and loads unchanged");
    return !joyce::listing(*compiled).empty();
}

bool assemble(std::string_view bytes) {
    // The fuzzer has no business with the host's files.
    if (lowerCase(decodeText(bytes)).find(".inc") != std::string::npos)
        return false;
    assembler::Options options;
    options.listing = true;
    auto made =
        unlessRefused([&] { return assembler::assembleText(bytes, "fuzz.s", options).executable; });
    if (!made)
        return false;
    for (SourceFile& file : made->lines.files)
        file.text.clear();
    require(readCoff(writeCoff(*made), "fuzz") == *made,
            "an executable loads unchanged, but for its sources' text");
    return true;
}

// The input is a file's body, since next to none would get past the checksum.
bool loadPcode(std::string_view bytes) {
    unlessRefused([&] { return joyce::decodePcode(bytes, "fuzz"); });
    const auto program =
        unlessRefused([&] { return joyce::decodePcode(joyce::withPcodeHeader(bytes), "fuzz"); });
    if (!program)
        return false;
    const joyce::Compilation loaded{*program, {}};
    return !joyce::listing(loaded).empty() && runBriefly({"fuzz", loaded});
}

bool loadExecutable(std::string_view bytes) {
    const auto disassemble = [&] {
        return assembler::disassembleExecutable(readCoff(bytes, "fuzz"));
    };
    return unlessRefused(disassemble).has_value();
}

bool runExecutable(std::string_view bytes) {
    const auto executable = unlessRefused([&] { return readCoff(bytes, "fuzz"); });
    return executable && runBriefly({"fuzz", *executable});
}

// Two CPUs run the bytes in supervisor mode, and go on from the next byte after any trap.
std::vector<ns32000::CpuState> statesAfter(std::string_view code, bool exact) {
    static const Executable handler = testing::assembleAt(testing::Rig::origin, R"(
table:  .rept   11; .word module, skip; .endr
module: .long   0, 0, 0, 0
skip:   addqd   1, 0(sp); rett 0
start:  nop
end:)");
    hardware::RunOptions options;
    options.exact = exact;
    testing::Rig rig(testing::smallMachine(2), handler, options);
    hardware::Machine& machine = rig.machine;
    machine.poke(rig.address("end"), std::vector<std::uint8_t>(code.begin(), code.end()));
    for (const unsigned cpu : {0, 1}) {
        machine.cpu(cpu).intbase = rig.address("table");
        machine.cpu(cpu).registers.r[ns32000::Pc] = rig.address("start");
    }
    constexpr hardware::Clock limit = 8'000;
    while (machine.run(limit).reason == hardware::Stop::Reason::Halt &&
           !(machine.cpu(0).halted && machine.cpu(1).halted)) {
    }
    return {machine.cpu(0).state(), machine.cpu(1).state()};
}

bool execute(std::string_view bytes) {
    const std::string_view code = bytes.substr(0, 4096);
    require(statesAfter(code, true) == statesAfter(code, false),
            "the default loop agrees with the exact one");
    return true;
}

Seeds examplesEndingIn(std::string_view extension) {
    Seeds seeds;
    for (const EmbeddedFile& example : lab::examples())
        if (example.name.ends_with(extension))
            seeds.emplace_back(example.contents);
    return seeds;
}

Seeds joyceSeeds() {
    return examplesEndingIn(".joyce");
}

Seeds assemblySeeds() {
    return {std::string(assemblySeed)};
}

Seeds pcodeSeeds() {
    Seeds seeds = joyceSeeds();
    for (std::string& seed : seeds)
        seed = joyce::encodePcode(joyce::compileText(seed, "fuzz.joyce").program)
                   .substr(joyce::withPcodeHeader("").size());
    return seeds;
}

Seeds executableSeeds() {
    return {writeCoff(assembler::assembleText(assemblySeed, "fuzz.s").executable)};
}

Seeds codeSeeds() {
    const std::vector<std::uint8_t> rom = roms::bootRom();
    return {{rom.begin(), rom.end()},
            assembler::rawImage(testing::assembleAt(0, std::string(assemblySeed)))};
}

constexpr std::array<Target, 6> allTargets = {{
    {"joyce", compileJoyce, joyceSeeds},
    {"assembler", assemble, assemblySeeds},
    {"pcode", loadPcode, pcodeSeeds},
    {"executable", loadExecutable, executableSeeds},
    {"shim", runExecutable, executableSeeds},
    {"cpu", execute, codeSeeds},
}};

} // namespace

std::span<const Target> targets() {
    return allTargets;
}

const Target& findTarget(std::string_view name) {
    std::string names;
    for (const Target& target : allTargets) {
        if (target.name == name)
            return target;
        names += fmt::format(" {}", target.name);
    }
    throw InputError(
        fmt::format("there is no fuzz target '{}'; FUZZ_TARGET is one of:{}", name, names));
}

} // namespace multimax::fuzz
