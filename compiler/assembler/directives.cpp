#include "compiler/assembler/directives.hpp"

#include "compiler/assembler/expression_parser.hpp"
#include "compiler/assembler/limits.hpp"

#include <fmt/core.h>

#include <bit>
#include <utility>

namespace multimax::assembler {
namespace {

std::int64_t constantIn(Scanner& scanner, Program& program, std::int64_t lowest,
                        std::int64_t highest, std::string_view what) {
    const Scanner start = scanner;
    const std::int64_t value = parseConstant(scanner, program);
    if (value < lowest || value > highest)
        start.fail(fmt::format("{} must be from {} to {}, not {}", what, lowest, highest, value));
    return value;
}

std::uint8_t optionalFill(Scanner& scanner, Program& program, std::uint8_t fallback = 0) {
    if (!scanner.accept(","))
        return fallback;
    return static_cast<std::uint8_t>(constantIn(scanner, program, -128, 255, "the fill byte"));
}

std::int64_t boundary(Scanner& scanner, Program& program) {
    const Scanner start = scanner;
    const std::int64_t bytes = constantIn(scanner, program, 1, limits::alignment, "an alignment");
    if (!std::has_single_bit(static_cast<std::uint64_t>(bytes)))
        start.fail(fmt::format("an alignment counts bytes and is a power of two, not {}", bytes));
    return bytes;
}

template <typename Action>
void forEachItem(Scanner& scanner, Action action) {
    if (scanner.atEnd())
        return;
    do
        action(scanner.place());
    while (scanner.accept(","));
}

template <unsigned Size>
void integers(Scanner& scanner, Program& program) {
    forEachItem(scanner, [&](const Place& place) {
        program.addInteger(parseExpression(scanner, program), Size, place);
    });
}

template <unsigned Size>
void reals(Scanner& scanner, Program& program) {
    forEachItem(scanner, [&](const Place& place) {
        Scanner item = scanner.argument();
        std::optional<std::uint64_t> bits = item.real(Size);
        if (!bits) {
            const Value value = parseKnownValue(item, program);
            if (value.wrap == Wrap::Far)
                program.warnings.add(value.wrapWarning(place));
            bits = value.realBits(Size);
        }
        item.expectEnd();
        program.addInteger({static_cast<std::int64_t>(*bits)}, Size, place);
    });
}

template <bool Terminated>
void strings(Scanner& scanner, Program& program) {
    forEachItem(scanner, [&](const Place& place) {
        const std::string text = scanner.string();
        std::vector<std::uint8_t> bytes(text.begin(), text.end());
        if (Terminated)
            bytes.push_back(0);
        program.addBytes(bytes, 1, place);
    });
}

template <Padding::Kind Kind>
void pad(Scanner& scanner, Program& program) {
    const Place place = scanner.place();
    const Expression amount = parseExpression(scanner, program);
    program.addPadding({Kind, amount, optionalFill(scanner, program)}, place);
}

// .fill count [, size [, value]]
void fill(Scanner& scanner, Program& program) {
    const Place place = scanner.place();
    const std::int64_t count = constantIn(scanner, program, 0, limits::bssBytes, "the count");
    const std::int64_t size =
        scanner.accept(",") ? constantIn(scanner, program, 1, 8, "the size") : 1;
    const Expression value = scanner.accept(",") ? parseExpression(scanner, program) : Expression{};
    program.addInteger(value, static_cast<unsigned>(size), place, count);
}

// Code may run through the padding in .text.
template <bool ByExponent>
void align(Scanner& scanner, Program& program) {
    constexpr int largestExponent = std::countr_zero(std::uint64_t{limits::alignment});
    const Place place = scanner.place();
    const std::int64_t bytes =
        ByExponent ? 1 << constantIn(scanner, program, 0, largestExponent, "the exponent")
                   : boundary(scanner, program);
    const auto nop = static_cast<std::uint8_t>(ns32000::findMnemonic("nop")->pattern);
    const bool inText = program.current == SectionKind::Text;
    const std::uint8_t filler = optionalFill(scanner, program, inText ? nop : 0);
    program.addPadding({Padding::Kind::Align, {bytes}, filler, inText && filler == nop}, place);
}

// .comm name, size [, alignment]
void common(Scanner& scanner, Program& program) {
    constexpr std::int64_t usualAlignment = 4;
    const Place place = scanner.place();
    const std::string_view name = scanner.name("a symbol");
    scanner.expect(",");
    const Expression size = parseExpression(scanner, program);
    const std::int64_t alignment =
        scanner.accept(",") ? boundary(scanner, program) : usualAlignment;
    const SectionKind previous = std::exchange(program.current, SectionKind::Bss);
    program.addPadding({Padding::Kind::Align, {alignment}}, place);
    const Expression address = program.here();
    program.addPadding({Padding::Kind::Space, size}, place);
    program.current = previous;
    program.symbols.defineLabel(name, address, place);
}

template <SectionKind Kind>
void enter(Scanner& /*scanner*/, Program& program) {
    program.current = Kind;
}

void section(Scanner& scanner, Program& program) {
    const Scanner start = scanner;
    const std::string_view name = scanner.name("a section name");
    const std::string_view stem = name.substr(0, name.find('.', 1));
    if (stem == ".text")
        program.current = SectionKind::Text;
    else if (stem == ".data" || stem == ".rodata")
        program.current = SectionKind::Data;
    else if (stem == ".bss")
        program.current = SectionKind::Bss;
    else
        start.failExpecting(".text, .data, .rodata or .bss");
    if (scanner.accept(","))
        scanner.skipRest();
}

void set(Scanner& scanner, Program& program) {
    const Place place = scanner.place();
    const std::string_view name = scanner.name("a symbol");
    scanner.expect(",");
    assign(name, place, scanner, program);
}

// Nothing is linked, so every symbol is as good as global already.
void global(Scanner& scanner, Program& /*program*/) {
    forEachItem(scanner, [&](const Place& /*place*/) { scanner.name("a symbol"); });
}

void error(Scanner& scanner, Program& /*program*/) {
    const Scanner start = scanner;
    start.fail(scanner.atEnd() ? ".error was reached" : scanner.string());
}

constexpr auto table = std::to_array<Directive>({
    {".byte", integers<1>},
    {".word", integers<2>},
    {".short", integers<2>},
    {".long", integers<4>},
    {".int", integers<4>},
    {".quad", integers<8>},
    {".float", reals<4>},
    {".single", reals<4>},
    {".double", reals<8>},
    {".ascii", strings<false>},
    {".asciz", strings<true>},
    {".string", strings<true>},
    {".space", pad<Padding::Kind::Space>},
    {".skip", pad<Padding::Kind::Space>},
    {".zero", pad<Padding::Kind::Space>},
    {".org", pad<Padding::Kind::Origin>},
    {".fill", fill},
    {".align", align<false>},
    {".balign", align<false>},
    {".p2align", align<true>},
    {".comm", common},
    {".lcomm", common},
    {".text", enter<SectionKind::Text>},
    {".data", enter<SectionKind::Data>},
    {".bss", enter<SectionKind::Bss>},
    {".section", section},
    {".set", set},
    {".equ", set},
    {".globl", global},
    {".global", global},
    {".error", error},
});

} // namespace

std::span<const Directive> directives() {
    return table;
}

void assign(std::string_view name, const Place& place, Scanner& scanner, Program& program) {
    if (name == ".")
        return pad<Padding::Kind::Origin>(scanner, program);
    Expression value;
    try {
        value = parseExpression(scanner, program);
    } catch (const Mistake&) {
        // Defined all the same, or each use would be a second error.
        program.symbols.assign(name, value, place);
        throw;
    }
    program.symbols.assign(name, value, place);
}

} // namespace multimax::assembler
