// A kind of guest: how its files are known, compiled and loaded. languages.cpp lists them.
#pragma once

#include "lab/guests/debug_info.hpp"
#include "lab/guests/syntax.hpp"
#include "support/errors.hpp"
#include "support/executable.hpp"

#include <memory>
#include <span>

namespace multimax::umax {
struct ProcessGroup;
}

namespace multimax::lab {

struct Computer;
struct JobRequest;
class Runtime;

// It never changes, so runs on several threads may share it.
class CompiledProgram {
public:
    virtual ~CompiledProgram() = default;

    virtual const DebugInfo& debugInfo() const = 0;

    // The bytes of a file that Language::decode reads, and the code as text.
    virtual std::string storedForm() const = 0;
    virtual std::string listing() const = 0;

    // Null unless it could run with no run-time system, as from a ROM.
    virtual const Executable* machineCode() const { return nullptr; }

    // Gives `processes` an executable and CPUs, and starts the first. Throws InputError.
    virtual std::unique_ptr<Runtime> load(Computer& computer,
                                          const std::shared_ptr<umax::ProcessGroup>& processes,
                                          const JobRequest& request) const = 0;
};

struct CompileOptions {
    std::vector<std::string> includeFolders{};
    std::optional<std::uint32_t> bareAt{}; // for machine code with no header, from this address
    bool wantsListing = false;
};

struct Translation {
    std::shared_ptr<const CompiledProgram> program;
    std::vector<std::string> filesRead{};
    std::vector<Diagnostic> warnings{};
};

// What the tools must know of a language in order to find its files and talk about it.
struct LanguageTraits {
    std::string_view name;
    std::vector<std::string_view> sourceExtensions; // with the dot; the usual one first
    std::string_view storedExtension;
    std::string_view storedName; // as in "is not P-code"
    Syntax syntax{};

    // Whether a kernel runs the program's tasks on the processors. If not, the program is machine
    // code, and makes its own processes. The words below are only for one that has tasks.
    bool hasTasks = false;
    std::string_view command{}; // that starts it at the console
    std::string_view task{};
    std::string_view procedure{};
    std::string_view code{}; // that the kernel interprets
};

class Language : public LanguageTraits {
public:
    explicit Language(LanguageTraits traits) : LanguageTraits(std::move(traits)) {}
    virtual ~Language() = default;

    // Whether a file is a program in its stored form, however damaged.
    virtual bool isStored(std::string_view fileName, std::string_view bytes) const = 0;

    // The first throws SourceError, and both InputError.
    virtual Translation compile(const std::string& fileName, std::string_view bytes,
                                const CompileOptions& options) const = 0;
    virtual std::shared_ptr<const CompiledProgram> decode(const std::string& fileName,
                                                          std::string_view bytes) const = 0;
};

// The first is assumed where a command must take a file of any name.
std::span<const Language* const> languages();

struct FileKind {
    const Language* language = nullptr; // null if nobody knows it
    bool isStored = false;
};

// Stored programs are known by their contents, and sources by their extensions.
FileKind kindOfFile(std::string_view fileName, std::string_view bytes);

} // namespace multimax::lab
