// ns32000-conform: runs single-instruction vectors, one JSON object a line, from standard input.
#include "tools/bare_cpu.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <iostream>
#include <map>

namespace multimax::ns32000 {
namespace {

using Json = nlohmann::json;
using Differences = std::vector<std::string>;

constexpr std::uint32_t unusedStackPointer = 0x7FABCD;

Registers registersOf(const Json& state) {
    Registers registers;
    for (unsigned n = 0; n < 8; ++n) {
        registers.r[n] = state.at("r").at(n);
        registers.f[n] = state.at("f").at(n);
    }
    registers.r[Pc] = state.at("pc");
    registers.r[Sp] = state.at("sp");
    registers.r[Fp] = state.at("fp");
    registers.r[Sb] = state.at("sb");
    registers.otherSp = unusedStackPointer;
    registers.mod = state.at("mod");
    registers.psr = state.at("psr");
    registers.fsr = state.at("fsr");
    return registers;
}

std::string trapName(Trap trap) {
    constexpr std::array names = {"none", "NMI", "ABT", "FPU", "ILL", "SVC",
                                  "DVZ",  "FLG", "BPT", "TRC", "UND"};
    return names.at(static_cast<std::size_t>(trap));
}

void expect(Differences& differences, const std::string& what, std::uint32_t actual,
            std::uint32_t expected) {
    if (actual != expected)
        differences.push_back(fmt::format("{} is {:#x}, not {:#x}", what, actual, expected));
}

void compareRegisters(Differences& differences, const Registers& actual, const Registers& wanted) {
    for (unsigned n = 0; n < 8; ++n) {
        expect(differences, fmt::format("r{}", n), actual.r[n], wanted.r[n]);
        expect(differences, fmt::format("f{}", n), actual.f[n], wanted.f[n]);
    }
    expect(differences, "pc", actual.r[Pc], wanted.r[Pc]);
    expect(differences, "sp", actual.r[Sp], wanted.r[Sp]);
    expect(differences, "the other sp", actual.otherSp, wanted.otherSp);
    expect(differences, "fp", actual.r[Fp], wanted.r[Fp]);
    expect(differences, "sb", actual.r[Sb], wanted.r[Sb]);
    expect(differences, "mod", actual.mod, wanted.mod);
    expect(differences, "psr", actual.psr, wanted.psr);
    expect(differences, "fsr", actual.fsr, wanted.fsr);
}

using Bytes = std::map<std::uint32_t, std::uint32_t>;

// Leaves alone what is right already, so that a decoded instruction is not dropped.
void setMemory(BareCpu& bare, const Bytes& memory) {
    for (const auto& [address, byte] : memory)
        if (bare.peek(address, 1) != byte)
            bare.poke(address, byte, 1);
}

// `initial` gains the bytes that the vector does not mention but the instruction wrote.
Differences runOneWay(BareCpu& bare, const Json& vector, Bytes& initial, BareCpu::Way way) {
    setMemory(bare, initial);
    bare.cpu.resume(registersOf(vector.at("initial")));
    bare.reads.clear();
    bare.writes.clear();
    const std::string trap = trapName(bare.execute(way));
    for (const BareCpu::Transfer& write : bare.writes)
        for (unsigned n = 0; n < write.bytes; ++n)
            initial.try_emplace(write.address + n, 0);

    Differences differences;
    const std::string wantedTrap = vector.value("trap", "none");
    if (trap != wantedTrap)
        differences.push_back(fmt::format("the trap is {}, not {}", trap, wantedTrap));
    if (wantedTrap != "none")
        return differences;
    compareRegisters(differences, bare.cpu.registers, registersOf(vector.at("final")));
    Bytes wanted = initial;
    for (const Json& cell : vector.at("final").at("ram"))
        wanted[cell.at(0)] = cell.at(1);
    for (const auto& [address, byte] : wanted)
        expect(differences, fmt::format("byte {:#x}", address), bare.peek(address, 1), byte);
    return differences;
}

// The CPU has three ways through an instruction, and a vector must pass in each.
Differences run(BareCpu& bare, const Json& vector) {
    using Way = BareCpu::Way;
    Bytes memory;
    for (const Json& cell : vector.at("initial").at("ram")) {
        memory[cell.at(0)] = cell.at(1);
        bare.poke(cell.at(0), cell.at(1), 1);
    }
    Differences differences;
    for (const auto& [way, prefix] :
         {std::pair(Way::Stepped, ""), std::pair(Way::Chained, "run again, "),
          std::pair(Way::Ahead, "run ahead, ")})
        if (differences.empty())
            for (const std::string& difference : runOneWay(bare, vector, memory, way))
                differences.push_back(prefix + difference);
    // Memory that a vector does not mention is zero.
    for (const auto& [address, byte] : memory)
        bare.poke(address, 0, 1);
    return differences;
}

int runAll() {
    BareCpu bare;
    unsigned passed = 0, failed = 0, number = 0;
    for (std::string line; std::getline(std::cin, line);) {
        ++number;
        if (line.find_first_not_of(" \t\r") == std::string::npos)
            continue;
        std::string name = "not a vector";
        Differences differences;
        try {
            const Json vector = Json::parse(line);
            name = vector.value("name", "unnamed");
            differences = run(bare, vector);
        } catch (const Json::exception& error) {
            differences.emplace_back(error.what());
        }
        for (const std::string& difference : differences)
            fmt::print("line {}: {}: {}\n", number, name, difference);
        ++(differences.empty() ? passed : failed);
    }
    fmt::print("{} passed, {} failed\n", passed, failed);
    return failed == 0 ? 0 : 1;
}

} // namespace
} // namespace multimax::ns32000

int main() {
    std::ios::sync_with_stdio(false);
    try {
        return multimax::ns32000::runAll();
    } catch (const std::exception& error) {
        std::cerr << "ns32000-conform: " << error.what() << '\n';
        return 2;
    }
}
