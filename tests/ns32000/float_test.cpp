// The FPU, with the host's arithmetic as the reference.
#include "tests/catch.hpp"
#include "tests/ns32000/bench.hpp"

#include <cfenv>
#include <cmath>
#include <random>

namespace multimax::ns32000 {
namespace {

using testing::Bench;

// FSR: the trap type in bits 0 to 2, then these, and the rounding mode in bits 7 and 8.
constexpr std::uint32_t underflow = 1, overflow = 2, inexact = 6;
constexpr std::uint32_t underflowFlag = 0x10, inexactFlag = 0x40;

template <class F>
using Bits = std::conditional_t<sizeof(F) == 4, std::uint32_t, std::uint64_t>;

// Any normal number, with a liking for the ends of the range and for runs of equal bits.
template <class F>
F randomNumber(std::mt19937_64& random) {
    using Limits = std::numeric_limits<F>;
    constexpr unsigned places = Limits::digits - 1, most = 2 * Limits::max_exponent - 2;
    const std::array<std::uint64_t, 5> exponents = {1 + random() % most, 1 + random() % 2,
                                                    most - random() % 2, most / 2 + random() % 3,
                                                    most / 2 - 60 + random() % 120};
    const std::array<std::uint64_t, 5> fractions = {random(), random(), 0, ~0ULL,
                                                    ~0ULL << random() % places};
    const std::uint64_t exponent = exponents[random() % 5];
    const std::uint64_t fraction = fractions[random() % 5] & ((1ULL << places) - 1);
    const auto magnitude = std::bit_cast<F>(static_cast<Bits<F>>(exponent << places | fraction));
    return random() % 2 == 0 ? magnitude : -magnitude;
}

// The instruction must take f0 and f2, and leave its result in f2.
template <class From, class To, class Operation>
void compareWithHost(const std::string& source, Operation operation) {
    Bench bench;
    bench.load(source);
    std::mt19937_64 random(32081);
    Registers& registers = bench.cpu.registers;
    for (unsigned n = 0; n < 20'000; ++n) {
        const From a = randomNumber<From>(random);
        const To b = randomNumber<To>(random);
        std::fesetround(std::array{FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD}[n % 4]);
        std::feclearexcept(FE_ALL_EXCEPT);
        const volatile From hostA = a;
        const volatile To hostB = b;
        const volatile To hostResult = operation(hostA, hostB);
        const int raised = std::fetestexcept(FE_ALL_EXCEPT);
        std::fesetround(FE_TONEAREST);

        To wanted = hostResult;
        std::uint32_t status = (raised & FE_INEXACT) != 0 ? inexact | inexactFlag : 0;
        if ((raised & FE_OVERFLOW) != 0) {
            status = overflow;
            wanted = b;
        } else if (std::abs(wanted) == std::numeric_limits<To>::min() && status != 0) {
            continue; // hosts differ on whether this underflows
        } else if ((raised & FE_UNDERFLOW) != 0 || std::fpclassify(wanted) == FP_SUBNORMAL) {
            status = underflow | underflowFlag;
            wanted = 0;
        }

        std::memcpy(&registers.f[0], &a, sizeof a);
        std::memcpy(&registers.f[2], &b, sizeof b);
        registers.fsr = n % 4 << 7;
        registers.r[Pc] = Bench::origin;
        const Trap trap = bench.execute();
        To actual = 0;
        std::memcpy(&actual, &registers.f[2], sizeof actual);
        if (std::bit_cast<Bits<To>>(actual) != std::bit_cast<Bits<To>>(wanted) ||
            registers.fsr != (n % 4 << 7 | status) || (trap == Trap::Slave) != (status == overflow))
            FAIL(source << " in mode " << n % 4 << std::hexfloat << " on " << a << ", " << b
                        << " gives " << actual << " and FSR " << registers.fsr << ", not " << wanted
                        << " and status " << status);
    }
    SUCCEED();
}

template <class F>
void compareArithmetic(const std::string& size) {
    compareWithHost<F, F>("add" + size + " f0, f2", [](F a, F b) { return b + a; });
    compareWithHost<F, F>("sub" + size + " f0, f2", [](F a, F b) { return b - a; });
    compareWithHost<F, F>("mul" + size + " f0, f2", [](F a, F b) { return b * a; });
    compareWithHost<F, F>("div" + size + " f0, f2", [](F a, F b) { return b / a; });
}

} // namespace

TEST_CASE("Arithmetic agrees with the host's in all four rounding modes") {
    compareArithmetic<float>("f");
    compareArithmetic<double>("l");
    compareWithHost<double, float>("movlf f0, f2",
                                   [](double a, float) { return static_cast<float>(a); });
}

TEST_CASE("Conversions, signs and the status register") {
    const std::vector<std::pair<const char*, std::uint32_t>> cases = {
        {"movbf -3, f0; movf f0, tos", 0xC0400000},
        {"movwl -32768, f0; truncld f0, tos", 0xFFFF8000},
        {"movdf 0x1000001, f0; movf f0, tos", 0x4B800000},
        {"lfsr 0x100; movdf 0x1000001, f0; movf f0, tos", 0x4B800001},
        {"roundfd 0f2.5, tos", 2},
        {"roundld 0d-0.5, tos", 0},
        {"lfsr 0x180; roundfd 0f3.5, tos", 4},
        {"floorfd 0f-2.5, tos", 0xFFFFFFFD},
        {"negf f0, f1; absf f1, tos", 0},
        {"bispsrb 0x84; cmpf 0f1.5, 0f1.5; sprd us, tos", 0x40},
        {"bispsrb 0x84; negl f0, f2; cmpl f0, f2; sprd us, tos", 0x40},
        {"movf 0f1.0, f0; divf 0f3.0, f0; sfsr r0; sfsr tos", 0x46},
        {"movf 0f1.0, f0; divf 0f3.0, f0; mulf 0f2.0, f0; sfsr tos", 0x40},
        {"movd 0x7FC00001, tos; movf tos, f0; movf f0, tos", 0x7FC00001},
        // Undefined: a long in an odd register has its high half in the even one.
        {"movf 0f1.0, f0; .byte 0xBE, 0xC4, 0x0D; adjspb -4 # movl f1, tos", 0x3F800000},
    };
    Bench bench;
    for (const auto& [source, result] : cases) {
        INFO(source);
        CHECK(bench.run(source) == Trap::Breakpoint);
        CHECK(bench.peek(bench.r(Sp)) == result);
    }
}

TEST_CASE("A float trap gives its cause and stores nothing") {
    const std::vector<std::pair<const char*, std::uint32_t>> cases = {
        {"lfsr 0x08; divf 0f3e38, f0", 0x19}, {"mulf 0f3e38, f0", 2}, {"roundfb 0f127.5, r0", 2},
        {"truncld 0d2147483648.0, r0", 2},    {"divf f1, f0", 3},     {"divf f1, f1", 5},
        {"lfsr 0x20; divf 0f3.0, f0", 0x66},
    };
    Bench bench;
    for (const auto& [source, status] : cases) {
        INFO(source);
        CHECK(bench.run(std::string("movf 0f2.0, f0;") + source) == Trap::Slave);
        CHECK(bench.cpu.registers.fsr == status);
        CHECK((bench.cpu.registers.f[0] == 0x40000000 && bench.r(0) == 0));
    }
    for (const std::string reserved : {"0x7F800000", "0xFFC00000", "1"})
        for (const char* source : {"addf tos, f0", "mulf f0, tos", "cmpf f0, tos", "negf tos, f0",
                                   "movfl tos, f0", "truncfd tos, r0"}) {
            INFO(source << " on " << reserved);
            CHECK(bench.run("movd " + reserved + ", tos;" + source) == Trap::Slave);
            CHECK((bench.cpu.registers.fsr == 5 && bench.r(Sp) == Bench::stack - 4));
        }
}

} // namespace multimax::ns32000
