// compile, asm and disasm.
#include "compiler/assembler/disassembly.hpp"
#include "compiler/joyce/listing.hpp"
#include "compiler/joyce/pcode_file.hpp"
#include "support/coff.hpp"
#include "support/files.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/shared_options.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace multimax::cli {
namespace {

struct Translation {
    ProgramOptions source;
    std::string output;
    bool list = false;

    void declareOutput(Options& options, const std::string& extension) {
        options.value("-o,--output", output, "OUT",
                      "Default: FILE with the extension " + extension);
        options.flag("--list", list, "Print a listing; then write a file only with -o");
    }

    // A listing alone writes no file. Otherwise the output goes beside the source.
    void save(const char* extension, std::string_view contents,
              std::vector<std::string> filesRead) const {
        if (list && output.empty())
            return;
        std::string_view name = source.file;
        if (name.starts_with(lab::examplePrefix))
            name.remove_prefix(lab::examplePrefix.size());
        const std::string path =
            output.empty() ? std::filesystem::path(name).replace_extension(extension).string()
                           : output;
        filesRead.push_back(source.file);
        requireDistinct({path}, filesRead);
        writeFile(path, contents);
    }
};

struct CompileCommand : Translation {
    void declare(Options& options) {
        source.declare(options, "The Joyce source");
        declareOutput(options, ".pcode");
    }

    ExitStatus execute() const {
        const auto [name, bytes] = lab::ProgramFile(source.file);
        const joyce::Compilation compilation =
            joyce::isPcode(bytes) ? joyce::Compilation{joyce::decodePcode(bytes, name), {}}
                                  : joyce::compileText(bytes, name, source.includeFolders);
        save(".pcode", joyce::encodePcode(compilation.program), compilation.program.files);
        if (list)
            printOut(joyce::listing(compilation));
        return Done;
    }
};

struct AssembleCommand : Translation {
    bool raw = false;

    void declare(Options& options) {
        source.declare(options, "The source, which begins at `start`");
        declareOutput(options, ".out, or .bin with --raw");
        options.flag("--raw", raw, "Write the bare bytes, from address 0");
    }

    ExitStatus execute() const {
        const auto [name, bytes] = lab::ProgramFile(source.file);
        assembler::Options options;
        options.includeFolders = source.includeFolders;
        options.raw = raw;
        options.listing = list;
        const assembler::Assembly assembly = assembler::assembleText(bytes, name, options);
        printError(render(assembly.warnings));
        save(raw ? ".bin" : ".out",
             raw ? assembler::rawImage(assembly.executable) : writeCoff(assembly.executable),
             assembly.included);
        printOut(assembly.listing);
        return Done;
    }
};

struct DisassembleCommand {
    std::string file;
    bool raw = false;

    void declare(Options& options) {
        options.required("FILE", file, "An executable or P-code");
        options.flag("--raw", raw, "The file is bare bytes, from address 0");
    }

    ExitStatus execute() const {
        const auto [name, bytes] = lab::ProgramFile(file);
        if (raw)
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
};

} // namespace

void addTranslateCommands(CommandLine& commands) {
    commands.add<CompileCommand>("compile", "Compile Joyce to P-code");
    commands.add<AssembleCommand>("asm", "Assemble NS32000 code to a Multimax executable");
    commands.add<DisassembleCommand>("disasm", "Print an executable as assembly source");
}

} // namespace multimax::cli
