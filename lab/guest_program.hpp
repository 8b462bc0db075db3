// The programs that a user can run, and the files that they come from.
#pragma once

#include "lab/guests/language.hpp"
#include "lab/released.hpp"
#include "support/embedded.hpp"

namespace multimax::lab {

struct GuestCode : std::shared_ptr<const CompiledProgram> {
    GuestCode() = default;
    GuestCode(std::shared_ptr<const CompiledProgram> program) : shared_ptr(std::move(program)) {}

    // Released: straight from a compiler.
    GuestCode(joyce::Compilation compilation);
    GuestCode(Executable executable);
};

struct GuestProgram {
    std::string name;
    GuestCode code;
    std::vector<std::string> files{}; // that it was read from
    std::vector<Diagnostic> warnings{};

    const DebugInfo& debugInfo() const { return code->debugInfo(); }
    const Language& language() const { return debugInfo().language; }

    // Released. Null for another language.
    const joyce::Compilation* joyce() const;
};

// A path that starts like this names a built-in example.
inline constexpr std::string_view examplePrefix = "example:";

std::span<const EmbeddedFile> examples();

// Takes the name with or without its extension. Throws InputError if there is none.
const EmbeddedFile& findExample(std::string_view name);

// The bytes of a file or example, and the name that messages give it.
struct ProgramFile {
    explicit ProgramFile(const std::string& path);
    ProgramFile(std::string itsName, std::string contents)
        : name(std::move(itsName)), bytes(std::move(contents)) {}

    FileKind kind() const { return kindOfFile(name, bytes); }

    std::string name;
    std::string bytes;
};

// The one loader: decodes or compiles a file, as the kind given or else as the kind that it is.
// These throw SourceError or InputError.
GuestProgram translate(const ProgramFile& file, FileKind kind, const CompileOptions& options);
GuestProgram translate(const ProgramFile& file, const CompileOptions& options = {});
GuestProgram loadProgram(const std::string& path,
                         const std::vector<std::string>& includeFolders = {});

} // namespace multimax::lab
