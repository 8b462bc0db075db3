// ns32000-encodings: checks lines of "instruction<TAB>hex" from standard input in both directions.
#include "emulator/ns32000/disassembler.hpp"
#include "support/text.hpp"
#include "tests/assembler/assembling.hpp"

#include <iostream>

namespace {

using namespace multimax;

// What is wrong with the line, or nothing.
std::string check(const std::string& line) {
    const std::size_t tab = line.rfind('\t');
    const std::string hex = tab == std::string::npos ? "" : lowerCase(line.substr(tab + 1));
    if (hex.empty() || hex.size() % 2 != 0 || hex.find_first_not_of("0123456789abcdef") != hex.npos)
        return "is not an instruction, a tab and hexadecimal bytes";
    if (const std::string result = testing::assembled(line.substr(0, tab)); result != hex)
        return "assembles to " + result;
    const std::string text = testing::fromHex(hex);
    const std::vector<std::uint8_t> bytes(text.begin(), text.end());
    ns32000::Instruction instruction;
    if (ns32000::decode(bytes, instruction) != ns32000::DecodeStatus::Ok)
        return "does not decode";
    const std::string printed = ns32000::disassemble(instruction);
    if (const std::string result = testing::assembled(printed); result != hex)
        return fmt::format("disassembles to '{}', which assembles to {}", printed, result);
    return "";
}

} // namespace

int main() try {
    const std::string input = decodeText(std::string(std::istreambuf_iterator(std::cin), {}));
    int passed = 0, failed = 0;
    for (const std::string_view line : splitLines(input)) {
        if (line.empty())
            continue;
        const std::string fault = check(std::string(line));
        if (!fault.empty())
            fmt::print("{}: {}\n", line, fault);
        ++(fault.empty() ? passed : failed);
    }
    fmt::print("{} passed, {} failed\n", passed, failed);
    return failed == 0 && passed > 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << "ns32000-encodings: " << error.what() << '\n';
    return 1;
}
