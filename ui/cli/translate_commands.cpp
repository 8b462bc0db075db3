// compile, asm and disasm.
#include "lab/guests/assembly/language.hpp"
#include "support/files.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/shared_options.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace multimax::cli {
namespace {

struct TranslateCommand {
    ProgramOptions source;
    std::string output;
    bool list = false;

    void declareOutput(Options& options, const std::string& extension) {
        options.value("-o,--output", output, "OUT",
                      "Default: FILE with the extension " + extension);
        options.flag("--list", list, "Print a listing; then write a file only with -o");
    }

    ExitStatus translate(const lab::ProgramFile& file, lab::FileKind kind, bool raw) const {
        const lab::GuestProgram program = lab::translate(
            file, kind, {source.includeFolders, raw ? std::optional(0U) : std::nullopt, list});
        printError(render(program.warnings));
        save(raw ? ".bin" : kind.language->storedExtension, program);
        if (list)
            printOut(program.code->listing());
        return ExitStatus::Done;
    }

    // A listing alone writes no file. Otherwise the output goes beside the source.
    void save(std::string_view extension, const lab::GuestProgram& program) const {
        if (list && output.empty())
            return;
        std::string_view name = source.file;
        if (name.starts_with(lab::examplePrefix))
            name.remove_prefix(lab::examplePrefix.size());
        const std::string path =
            output.empty() ? std::filesystem::path(name).replace_extension(extension).string()
                           : output;
        requireDistinct({path}, program.files);
        writeFile(path, program.code->storedForm());
    }
};

struct CompileCommand : TranslateCommand {
    void declare(Options& options) {
        source.declare(options, "The Joyce source");
        declareOutput(options, ".pcode");
    }

    ExitStatus execute() const {
        const lab::ProgramFile file(source.file);
        const lab::FileKind kind = file.kind();
        const bool isKnown = kind.language != nullptr && kind.language->hasTasks;
        return translate(file, isKnown ? kind : lab::FileKind{lab::languages().front()}, false);
    }
};

struct AssembleCommand : TranslateCommand {
    bool raw = false;

    void declare(Options& options) {
        source.declare(options, "The source, which begins at `start`");
        declareOutput(options, ".out, or .bin with --raw");
        options.flag("--raw", raw, "Write the bare bytes, from address 0");
    }

    ExitStatus execute() const {
        return translate(lab::ProgramFile(source.file), {&lab::assemblyLanguage()}, raw);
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
        const lab::ProgramFile stored(file);
        if (!raw && !stored.kind().isStored)
            throw InputError(fmt::format(
                "{} is not a Multimax executable; for bare bytes use --raw", stored.name));
        printOut(raw ? lab::bareCodeListing(stored.bytes) : lab::translate(stored).code->listing());
        return ExitStatus::Done;
    }
};

} // namespace

void addTranslateCommands(CommandLine& commands) {
    commands.add<CompileCommand>("compile", "Compile Joyce to P-code");
    commands.add<AssembleCommand>("asm", "Assemble NS32000 code to a Multimax executable");
    commands.add<DisassembleCommand>("disasm", "Print an executable as assembly source");
}

} // namespace multimax::cli
