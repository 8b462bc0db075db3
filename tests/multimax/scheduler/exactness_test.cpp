// The default loop against the exact one, on random programs for several CPUs.
#include "tests/catch.hpp"
#include "tests/multimax/memory/protocols.hpp"
#include "tests/multimax/rig.hpp"

#include <fmt/core.h>

#include <functional>
#include <map>
#include <random>

namespace multimax::ns32000 {
namespace {

using hardware::Coherence, hardware::Machine, hardware::Observer, hardware::Processor,
    hardware::Settings, hardware::Stop;
using testing::Rig;
using Reason = Stop::Reason;

constexpr std::uint32_t data = 0x8000, pageTables = 0x20000;
constexpr std::uint32_t counter = data + 0x110;

// r5 counts the barriers passed, r6 points at private data, and r7 is the CPU's number.
constexpr const char* library = R"(
shared = 0x8000; lock = 0x8100; counter = 0x8110; arrived = 0x8120; private = 0x8200
        .macro  acquire
8:      sbitib  0, @lock; bfc 9f
7:      cmpqb   0, @lock; bne 7b
        br      8b
9:
        .endm
        .macro  arrive
        acquire; addqd 1, @arrived; movqb 0, @lock
        addd    cpus, r5
        .endm
patched: addd   0x01010101, r1
changed: addqd  1, r1
        ret     0
handler: addqd  1, 0(sp); addd @shared, r3; rett 0
        .balign 4
table:  .rept   11; .word module, handler; .endr
module: .long   0, 0, 0, 0
gate:   br      gate
        ret     0
)";

// What a program is made of. One that is here again is twice as likely.
enum class Fragment : std::uint8_t {
    Move,
    MoveAgain,
    AddWithCarry,
    AddConstant,
    MultiplyingLoop,
    ReadingLoop,
    WritingLoop,
    TestAndBranch,
    LockedIncrement,
    LockedIncrementAgain,
    CopyFromShared,
    CompareStrings,
    CopyToShared,
    SearchString,
    PatchAnImmediate,
    PatchAnOpcode,
    CallPatchedCode,
    FloatingPoint,
    ReadTheCounter,
    SupervisorCall,
    SaveAndRestore,
    StackOperands,
    DivideAndMultiply,
    CheckBounds,
    ReadOwnCode,
    CallAcrossPages,
    EvictOwnCode,
    InterlockedBit
};

class Generator {
public:
    explicit Generator(unsigned seed) : random_(seed) {}

    unsigned below(unsigned limit) { return static_cast<unsigned>(random_() % limit); }

    unsigned oneOf(std::initializer_list<unsigned> values) {
        return values.begin()[below(static_cast<unsigned>(values.size()))];
    }

    Settings settings() {
        Settings s = testing::smallMachine(oneOf({1, 2, 2, 3, 4, 7, 18}));
        s.cacheKbytes = oneOf({0, 1, 1, 1, 64, 64, 64, 64});
        s.tlbEntries = oneOf({4, 32});
        if (below(3) == 0)
            return s; // the standard bus has a way of its own
        s.lineBytes = oneOf({4, 16, 16, 64});
        s.writeBuffer = oneOf({0, 1, 1, 4});
        s.writeAllocate = below(4) == 0;
        s.banks = oneOf({1, 8});
        return s;
    }

    // Each CPU runs its own fragments, with barriers between. Then all but the first wait in a
    // jump to itself, which the first overwrites.
    std::string program(unsigned cpus) {
        std::string text = fmt::format("cpus = {}\n.space {}\n{}", cpus, below(16), library);
        for (unsigned cpu = 0; cpu < cpus; ++cpu) {
            text += fmt::format("cpu{0}: addr @private + {0} * 128, r6\n", cpu);
            text += fmt::format("movd {}, tos\nround{}:\n", rounds, cpu);
            for (unsigned phase = 0; phase < 2; ++phase) {
                for (unsigned n = below(cpus > 4 ? 8 : 20); n > 0; --n)
                    text += fragment() + "\n";
                text += "arrive\n" + barrierWait() + "\n";
            }
            text += fmt::format("acbd -1, 0(sp), round{}\n", cpu);
            text += cpu == 0 ? "movd 200, r0; 1: acbd -1, r0, 1b; movw 0xA2A2, @gate; wait\n"
                             : "bsr gate; wait\n";
        }
        return text + ".balign 4096; .space 4090; far: addqd 1, r1; addd 69069, r1; ret 0\n";
    }

    static constexpr unsigned rounds = 4;
    unsigned increments = 0; // of the locked counter, in one round

private:
    std::string barrierWait() {
        enum Wait : std::uint8_t { Counting, ReadingMore, Delaying, WithTwoReads, WithTwoPaths };
        switch (below(7)) {
        case Counting: return "1: addqd 1, r4; cmpd @arrived, r5; blo 1b";
        case ReadingMore: return "1: movd @shared + 32, r4; cmpd @arrived, r5; blo 1b";
        case Delaying: return "1: movqd 3, r0; 2: acbd -1, r0, 2b; cmpd @arrived, r5; blo 1b";
        case WithTwoReads: return "1: cmpd @arrived, r5; bhs 2f; cmpb @shared, r1; br 1b; 2:";
        case WithTwoPaths:
            return "1: cmpd @arrived, r5; bhs 2f; beq 3f; cmpqd 0, 0(r6); 3: br 1b; 2:";
        default: return "1: cmpd @arrived, r5; blo 1b";
        }
    }

    std::string place() {
        const unsigned offset = below(4) == 0 ? below(60) : 4 * below(16);
        enum Place : std::uint8_t { Private, EvictingShared, InRegister };
        switch (below(6)) {
        case Private: return fmt::format("{}(r6)", offset);
        case EvictingShared: return fmt::format("@shared + 0x10000 + {}", offset);
        case InRegister: return fmt::format("r{}", offset % 5);
        default: return fmt::format("@shared + {}", offset);
        }
    }

    std::string fragment() {
        const std::string a = place(), b = place();
        const char size = "bwdd"[below(4)];
        const unsigned count = 1 + below(40), r = 1 + below(4);
        const std::string strings =
            fmt::format("movd {}, r0; addr @shared + {}, r1; addr 0(r6), r2;", count % 24, r);
        switch (Fragment(below(static_cast<unsigned>(Fragment::InterlockedBit) + 1))) {
        case Fragment::Move:
        case Fragment::MoveAgain: return fmt::format("mov{} {}, {}", size, a, b);
        case Fragment::AddWithCarry:
            return fmt::format("add{} {}, {}; addcd r7, r{}", size, a, b, r);
        case Fragment::AddConstant: return fmt::format("addd {}, {}", random_(), a);
        case Fragment::MultiplyingLoop:
            return fmt::format("movd {}, r0; 1: muld 69069, r{}; acbd -1, r0, 1b", count, r);
        case Fragment::ReadingLoop:
            return fmt::format("movd {}, r0; 1: addd {}, r{}; acbd -1, r0, 1b", count, a, r);
        case Fragment::WritingLoop:
            return fmt::format("movd {}, r0; 1: addqd 1, 4(r6); acbd -1, r0, 1b", count);
        case Fragment::TestAndBranch:
            return fmt::format("tbitb {}, {}; bfs 1f; xord r{}, {}; 1:", count % 8, a, r, b);
        case Fragment::LockedIncrement:
        case Fragment::LockedIncrementAgain:
            ++increments;
            return "acquire; addqd 1, @counter; movqb 0, @lock";
        case Fragment::CopyFromShared: return strings + "movs" + size;
        case Fragment::CompareStrings: return strings + "cmps" + size + "; sprb us, r3";
        case Fragment::CopyToShared: return strings + "movd r1, r2; addr 0(r6), r1; movs" + size;
        case Fragment::SearchString: return strings + "skpsb [u]";
        case Fragment::PatchAnImmediate: return fmt::format("movb {}, @patched + {}", a, 1 + r);
        case Fragment::PatchAnOpcode: return "xorb 0x10, @changed + 1"; // between r1 and r3
        case Fragment::CallPatchedCode:
            return fmt::format("movd {}, r0; 1: bsr patched; acbd -1, r0, 1b", 1 + r);
        case Fragment::FloatingPoint:
            return fmt::format("movwl {}, f0; divl 0d3.0, f0; addl f0, f2; sfsr r3", a);
        case Fragment::ReadTheCounter: return fmt::format("addd @0xFFFD0200, r{}", r);
        case Fragment::SupervisorCall: return "svc";
        case Fragment::SaveAndRestore:
            return fmt::format("save [r1,r2]; lshd 3, {}; restore [r3,r4]", a);
        case Fragment::StackOperands:
            return fmt::format("movd {}, tos; movd {}, tos; cmpd tos, {}; seqb r{}; addd tos, r1",
                               a, b, a, r);
        case Fragment::DivideAndMultiply:
            return fmt::format("movzbd {}, r0; addqd 1, r0; modd r0, r{}; meid {}, r2", a, r, b);
        case Fragment::CheckBounds:
            return fmt::format("checkd r0, @shared + {}, {}; sfsb r{}", count, a, r);
        case Fragment::ReadOwnCode: return fmt::format("1: addd 1b + {}, r{}", count % 8, r);
        case Fragment::CallAcrossPages:
            return fmt::format("movd {}, r0; 1: bsr far; addd {}, r2; acbd -1, r0, 1b", r, a);
        case Fragment::EvictOwnCode:
            return fmt::format("movd {}, r0; 1: addd @0x10000 + 1b, r1; acbd -1, r0, 1b", r);
        default: return fmt::format("{}bitib {}, @shared; sfsd r{}", "sc"[r % 2], count, r);
        }
    }

    std::mt19937 random_;
};

struct Profile : Observer {
    void executed(const Executed& instruction) override {
        auto& [times, clocks] = totals[{instruction.processor.number, instruction.address}];
        times += instruction.times;
        clocks += instruction.times * instruction.clocks;
    }

    std::map<std::pair<unsigned, VirtualAddress>, std::pair<std::uint64_t, Clock>> totals;
};

// Maps the first 256 KB and the microsecond counter to themselves.
void mapMemory(Machine& machine) {
    constexpr std::uint32_t open = pte::valid | pte::userWrite;
    constexpr std::uint32_t low = pageTables + pageBytes, high = low + pageBytes;
    machine.poke(pageTables, low | open);
    machine.poke(pageTables + 4 * 1023, high | open);
    for (std::uint32_t page = 0; page < 64; ++page)
        machine.poke(low + 4 * page, page * pageBytes | open);
    machine.poke(high + 4 * 0x3D0, 0xFFFD0000 | open | pte::cacheInhibit);
}

void prepare(Rig& rig, bool translated, bool hosted) {
    Machine& machine = rig.machine;
    machine.hostTakesUserTraps = hosted;
    mapMemory(machine);
    for (unsigned number = 0; number < machine.cpuCount(); ++number) {
        Cpu& cpu = machine.cpu(number);
        cpu.registers.r[Pc] = rig.address(fmt::format("cpu{}", number));
        cpu.intbase = rig.address("table");
        cpu.setPsr(hosted ? psr::user : 0);
        cpu.writeMmu(MmuRegister::Ptb0, pageTables);
        cpu.writeMmu(MmuRegister::Mcr,
                     translated ? mcr::translateUser | mcr::translateSupervisor : 0);
    }
}

// Names the first thing in which the machines differ; empty if there is none.
std::string difference(Machine& quick, Machine& exact) {
    std::string found;
    unsigned number = 0;
    const auto compare = [&](const char* what, std::uint64_t actual, std::uint64_t wanted) {
        if (actual != wanted && found.empty())
            found = fmt::format("{} {}: {}, not {}", what, number, actual, wanted);
    };
    compare("now", quick.now(), exact.now());
    for (; number < exact.cpuCount(); ++number) {
        const Processor &a = quick.processor(number), &b = exact.processor(number);
        compare("clock of CPU", a.cpu.clock, b.cpu.clock);
        compare("pc of CPU", a.cpu.registers.r[Pc], b.cpu.registers.r[Pc]);
        compare("equality of the registers of CPU", a.cpu.registers == b.cpu.registers, 1);
        compare("halt of CPU", a.cpu.halted, b.cpu.halted);
        compare("instructions of CPU", a.cpu.instructions, b.cpu.instructions);
        compare("hits of CPU", a.cpu.hits, b.cpu.hits);
        compare("misses of CPU", a.counters.misses, b.counters.misses);
        compare("invalidations of CPU", a.counters.invalidations, b.counters.invalidations);
        compare("memory clocks of CPU", a.counters.memoryClocks, b.counters.memoryClocks);
        compare("bus waits of CPU", a.counters.busWaitClocks, b.counters.busWaitClocks);
    }
    number = 0;
    compare("reads on bus", quick.bus.counters.reads, exact.bus.counters.reads);
    compare("writes on bus", quick.bus.counters.writes, exact.bus.counters.writes);
    compare("interlocks on bus", quick.bus.counters.interlocked, exact.bus.counters.interlocked);
    compare("data cycles on bus", quick.bus.counters.dataCycles, exact.bus.counters.dataCycles);
    const auto compareMemory = [&](std::uint32_t from, std::uint32_t bytes) {
        for (number = from; number < from + bytes; number += 4)
            compare("word at", quick.peek(number), exact.peek(number));
    };
    compareMemory(data, 0x200 + exact.cpuCount() * 128);
    compareMemory(data + 0x10000, 64);
    compareMemory(Rig::origin, 128);
    compareMemory(pageTables + pageBytes, 256);
    for (unsigned cpu = 1; cpu <= exact.cpuCount(); ++cpu)
        compareMemory(Rig::stacks + cpu * Rig::stackBytes - 16, 16);
    return found;
}

using MakeProtocol = std::function<std::unique_ptr<Coherence>()>;

// Runs one seed's program in both loops, and compares them whenever run() returns. With a longest
// slice, the limits are close together and the host writes to shared data and registers between
// them.
std::uint64_t runBothLoops(
    unsigned seed, unsigned longestSlice, bool observed,
    const MakeProtocol& protocol = [] { return nullptr; }) {
    Generator generator(seed);
    const Settings settings = generator.settings();
    const Executable program = testing::assembleAt(Rig::origin, generator.program(settings.cpus));
    const std::uint64_t delays = generator.below(4) == 0 ? seed : 0;
    const bool translated = generator.below(2) == 0, hosted = generator.below(2) == 0;
    CAPTURE(seed, longestSlice, settings.cpus, settings.cacheKbytes, delays, translated, hosted);

    Rig quick(settings, program, {false, delays}, protocol()),
        exact(settings, program, {true, delays}, protocol());
    prepare(quick, translated, hosted);
    prepare(exact, translated, hosted);
    Profile quickProfile, exactProfile;
    if (observed) {
        std::vector<std::uint8_t> marks(data - Rig::origin);
        for (std::uint8_t& mark : marks)
            mark = generator.below(4) == 0 ? 1 : 0;
        quick.machine.observe(&quickProfile, Rig::origin, marks);
        exact.machine.observe(&exactProfile, Rig::origin, marks);
    }

    constexpr Clock patience = 20'000'000;
    for (unsigned halted = 0; halted < settings.cpus;) {
        const Clock limit =
            longestSlice == 0 ? patience : exact.machine.now() + 1 + generator.below(longestSlice);
        const Stop wanted = exact.machine.run(limit), actual = quick.machine.run(limit);
        // Only the default loop can know that it is stuck.
        const Reason reason = actual.reason == Reason::Stuck ? Reason::Limit : actual.reason;
        if (reason != wanted.reason || actual.cpu != wanted.cpu || actual.trap != wanted.trap)
            FAIL("the loops stop for different reasons before clock " << limit);
        if (const std::string found = difference(quick.machine, exact.machine); !found.empty())
            FAIL("at clock " << exact.machine.now() << ", " << found);
        if (exact.machine.now() >= patience)
            FAIL("the program does not end");

        halted += reason == Reason::Halt ? 1 : 0;
        const unsigned word = generator.below(256);
        for (Machine* machine : {&quick.machine, &exact.machine}) {
            if (reason == Reason::Trap)
                ++machine->cpu(wanted.cpu).registers.r[Pc];
            if (longestSlice != 0 && word < 16)
                machine->poke(data + 4 * word, static_cast<std::uint32_t>(limit));
            if (longestSlice != 0 && word >= 240)
                machine->cpu(word % settings.cpus).registers.r[4] = word;
        }
    }
    CHECK(quick.machine.peek(counter) == generator.increments * Generator::rounds);
    CHECK((quickProfile.totals == exactProfile.totals));
    CHECK(exactProfile.totals.empty() != observed);
    CHECK(exact.machine.skippedInstructions() == 0);
    return quick.machine.skippedInstructions();
}

} // namespace

TEST_CASE("The default loop equals the exact one, and skips spinning") {
    std::uint64_t skipped = 0;
    for (unsigned seed = 1; seed <= 120; ++seed)
        skipped += runBothLoops(seed, 0, false);
    CHECK(skipped > 10'000);
}

TEST_CASE("The loops are equal at every one of many limits") {
    for (unsigned seed = 201; seed <= 204; ++seed)
        runBothLoops(seed, 30, false);
    for (unsigned seed = 211; seed <= 230; ++seed)
        runBothLoops(seed, 600, false);
    for (unsigned seed = 241; seed <= 270; ++seed)
        runBothLoops(seed, 10'000, false);
}

TEST_CASE("An observer gets the same totals from both loops") {
    for (unsigned seed = 301; seed <= 324; ++seed)
        runBothLoops(seed, seed % 2 * 3000, true);
}

TEST_CASE("The loops are equal under other protocols") {
    const auto compare = [](unsigned first, const MakeProtocol& protocol) {
        for (unsigned seed = first; seed < first + 16; ++seed)
            runBothLoops(seed, seed % 2 * 3000, false, protocol);
    };
    compare(401, [] { return std::make_unique<hardware::WriteUpdate>(); });
    compare(421, [] { return std::make_unique<hardware::WriteBackWhenAlone>(); });
    compare(441, [] { return std::make_unique<hardware::SingleCopy>(); });
}

} // namespace multimax::ns32000
