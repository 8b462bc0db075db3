#include "lab/guests/assembly/language.hpp"

#include "compiler/assembler/assembler.hpp"
#include "compiler/assembler/disassembly.hpp"
#include "lab/guests/assembly/debug_info.hpp"
#include "lab/guests/assembly/runtime.hpp"
#include "support/coff.hpp"

namespace multimax::lab {
namespace {

class AssemblyProgram : public CompiledProgram {
public:
    explicit AssemblyProgram(Executable executable, bool isBare = false, std::string listing = "")
        : executable_(std::move(executable)), isBare_(isBare), listing_(std::move(listing)),
          info_(executable_) {}

    const DebugInfo& debugInfo() const override { return info_; }
    const Executable* machineCode() const override { return &executable_; }

    std::string storedForm() const override {
        return isBare_ ? assembler::rawImage(executable_) : writeCoff(executable_);
    }
    std::string listing() const override {
        return listing_.empty() ? assembler::disassembleExecutable(executable_) : listing_;
    }

    std::unique_ptr<Runtime> load(Computer& computer,
                                  const std::shared_ptr<umax::ProcessGroup>& processes,
                                  const JobRequest& request) const override {
        return std::make_unique<AssemblyRuntime>(computer, processes, request, executable_, info_);
    }

private:
    Executable executable_;
    bool isBare_;
    std::string listing_; // the assembler's, if it was asked for
    AssemblyDebugInfo info_;
};

Syntax assemblySyntax() {
    return {.comments = {{"/*", "*/"}},
            .lineComment = "#",
            .strings = {{"\"", "\""}},
            .escape = '\\',
            .characterPrefix = '\'',
            .nameSymbols = "_.",
            .standardNames = {"r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "f0", "f1", "f2",
                              "f3", "f4", "f5", "f6", "f7", "fp", "sp", "sb", "pc", "tos"},
            .statementEnd = ';',
            .tabColumns = 8};
}

class AssemblyLanguage : public Language {
public:
    AssemblyLanguage()
        : Language({.name = "assembly",
                    .sourceExtensions = {".s", ".asm"},
                    .storedExtension = ".out",
                    .storedName = "a Multimax executable",
                    .syntax = assemblySyntax()}) {}

    bool isStored(std::string_view /*fileName*/, std::string_view bytes) const override {
        return isCoff(bytes);
    }

    Translation compile(const std::string& fileName, std::string_view bytes,
                        const CompileOptions& options) const override {
        assembler::Options wanted;
        wanted.includeFolders = options.includeFolders;
        wanted.raw = options.bareAt.has_value();
        wanted.origin = options.bareAt.value_or(0);
        wanted.listing = options.wantsListing;
        assembler::Assembly assembly = assembler::assembleText(bytes, fileName, wanted);
        return {std::make_shared<AssemblyProgram>(std::move(assembly.executable), wanted.raw,
                                                  std::move(assembly.listing)),
                std::move(assembly.included), std::move(assembly.warnings)};
    }

    std::shared_ptr<const CompiledProgram> decode(const std::string& fileName,
                                                  std::string_view bytes) const override {
        return assemblyProgram(readCoff(bytes, fileName));
    }
};

} // namespace

const Language& assemblyLanguage() {
    static const AssemblyLanguage language;
    return language;
}

std::shared_ptr<const CompiledProgram> assemblyProgram(Executable executable) {
    return std::make_shared<AssemblyProgram>(std::move(executable));
}

std::string bareCodeListing(std::string_view bytes) {
    return assembler::disassembleRaw(bytes);
}

} // namespace multimax::lab
