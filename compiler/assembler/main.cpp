// multimax-as: the assembler alone, which the build uses for the ROM and the kernel.
#include "compiler/assembler/assembler.hpp"
#include "compiler/assembler/expression_parser.hpp"
#include "support/coff.hpp"
#include "support/files.hpp"

#include <fmt/core.h>

namespace {

using namespace multimax;

constexpr const char* usage =
    "usage: multimax-as SOURCE OUT [-I DIR]... [-D NAME=VALUE]... [--origin ADDRESS] [--no-lines]";

struct Request {
    std::vector<std::string> files;
    assembler::Options options;
    bool keepsLines = true;
};

std::int64_t number(std::string_view text) {
    const bool negative = text.starts_with('-');
    const auto value = assembler::parseInteger(text.substr(negative ? 1 : 0));
    if (!value)
        throw InputError(fmt::format("'{}' is not a number", text));
    return negative ? static_cast<std::int64_t>(0 - static_cast<std::uint64_t>(*value)) : *value;
}

Request parseArguments(const std::vector<std::string>& arguments) {
    Request request;
    for (auto next = arguments.begin(); next != arguments.end();) {
        const std::string& argument = *next++;
        // A one-letter option may have its value attached.
        const auto value = [&] {
            if (argument[1] != '-' && argument.size() > 2)
                return argument.substr(2);
            if (next == arguments.end())
                throw InputError(argument + " needs a value");
            return *next++;
        };
        if (argument.starts_with("-I")) {
            request.options.includeFolders.push_back(value());
        } else if (argument.starts_with("-D")) {
            const std::string definition = value();
            const std::size_t equals = definition.find('=');
            request.options.defines[definition.substr(0, equals)] =
                equals == std::string::npos ? 1 : number(definition.substr(equals + 1));
        } else if (argument == "--origin") {
            const std::int64_t origin = number(value());
            if (origin < 0 || origin > UINT32_MAX)
                throw InputError("--origin needs an address of 32 bits");
            request.options.raw = true;
            request.options.origin = static_cast<std::uint32_t>(origin);
        } else if (argument == "--no-lines") {
            request.keepsLines = false;
        } else if (argument.starts_with('-')) {
            throw InputError(fmt::format("unknown option {}\n{}", argument, usage));
        } else {
            request.files.push_back(argument);
        }
    }
    if (request.files.size() != 2)
        throw InputError(fmt::format("expected a source file and an output file\n{}", usage));
    return request;
}

} // namespace

int main(int argc, char** argv) {
    try {
        const Request request = parseArguments({argv + 1, argv + argc});
        auto assembly = assembler::assembleFile(request.files[0], request.options);
        std::fputs(render(assembly.warnings).c_str(), stderr);
        if (!request.keepsLines)
            assembly.executable.lines = {};
        writeFile(request.files[1], writeCoff(assembly.executable));
        return 0;
    } catch (const SourceError& error) {
        std::fputs(error.what(), stderr);
        return 1;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "multimax-as: %s\n", error.what());
        return 2;
    }
}
