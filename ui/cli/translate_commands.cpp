// compile, asm and disasm.
#include "compiler/assembler/disassembly.hpp"
#include "compiler/joyce/listing.hpp"
#include "compiler/joyce/pcode_file.hpp"
#include "lab/guest_program.hpp"
#include "support/coff.hpp"
#include "support/files.hpp"
#include "ui/cli/common.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace multimax::cli {
namespace {

// A listing alone writes no file. Otherwise the output goes beside the source.
void save(const TranslateArguments& arguments, const char* extension, std::string_view contents) {
    if (arguments.list && arguments.output.empty())
        return;
    std::string_view source = arguments.file;
    if (source.starts_with(lab::examplePrefix))
        source.remove_prefix(lab::examplePrefix.size());
    const std::string path =
        arguments.output.empty()
            ? std::filesystem::path(source).replace_extension(extension).string()
            : arguments.output;
    requireDistinct({path}, {arguments.file});
    writeFile(path, contents);
}

} // namespace

ExitStatus compile(const TranslateArguments& arguments) {
    const auto [name, bytes] = lab::ProgramFile(arguments.file);
    const joyce::Compilation compilation =
        joyce::isPcode(bytes) ? joyce::Compilation{joyce::decodePcode(bytes, name), {}}
                              : joyce::compileText(bytes, name, arguments.includeFolders);
    requireDistinct({arguments.output}, compilation.program.files);
    save(arguments, ".pcode", joyce::encodePcode(compilation.program));
    if (arguments.list)
        printOut(joyce::listing(compilation));
    return Done;
}

ExitStatus assemble(const TranslateArguments& arguments) {
    const auto [name, bytes] = lab::ProgramFile(arguments.file);
    assembler::Options options;
    options.includeFolders = arguments.includeFolders;
    options.raw = arguments.raw;
    options.listing = arguments.list;
    const assembler::Assembly assembly = assembler::assembleText(bytes, name, options);
    if (arguments.raw)
        save(arguments, ".bin", assembler::rawImage(assembly.executable));
    else
        save(arguments, ".out", writeCoff(assembly.executable));
    printOut(assembly.listing);
    return Done;
}

ExitStatus disassemble(const TranslateArguments& arguments) {
    const auto [name, bytes] = lab::ProgramFile(arguments.file);
    if (arguments.raw)
        printOut(assembler::disassembleRaw(bytes));
    else if (joyce::isPcode(bytes))
        printOut(joyce::listing({joyce::decodePcode(bytes, name), {}}));
    else if (isCoff(bytes))
        printOut(assembler::disassembleExecutable(readCoff(bytes, name)));
    else
        throw InputError(
            fmt::format("{} is not a Multimax executable; for bare bytes use --raw", name));
    return Done;
}

} // namespace multimax::cli
