#pragma once

#include "compiler/assembler/macro.hpp"

#include <deque>
#include <map>

namespace multimax::assembler {

// Yields statements from a stack of files, macro calls and repetitions, with their arguments
// substituted. It owns everything that a Place points to.
class Reader {
public:
    struct Conditional {
        Place place;
        bool isActive = false;
        bool isDecided = false; // no later branch may be taken
        bool hadElse = false;
    };

    Reader(std::vector<std::string> includeFolders, Reporter& reporter)
        : includeFolders_(std::move(includeFolders)), reporter_(reporter) {}

    // Returns the place of the file's first line.
    Place open(const std::string& fileName, std::string_view bytes);

    std::optional<Statement> next();

    // Takes the statements up to the `.endm` or `.endr` that closes the block just opened.
    Body takeBlock(std::string_view closing, const Place& opening);

    void include(const std::string& name, const Place& from);
    void call(const Macro& macro, Bindings bindings, const Place& from);
    void repeat(Body body, std::int64_t count, const Place& from);
    void repeatFor(Body body, std::string_view parameter, std::vector<std::string> values,
                   const Place& from);
    void leaveMacro(const Place& from);

    std::vector<std::string> includedFiles() const;
    const std::deque<SourceFile>& files() const { return files_; }

    // Those that are open in the current file or expansion, which must close them itself.
    std::vector<Conditional>& conditionals() { return frames_.back().conditionals; }

private:
    struct Frame {
        Body body;
        const Expansion* expansion = nullptr;
        Bindings bindings;
        std::vector<std::string> values; // of .irp, for the first binding
        std::int64_t rounds = 1;
        std::int64_t round = 0;
        std::size_t position = 0;
        std::vector<Conditional> conditionals;

        bool is(Expansion::Kind kind) const { return expansion && expansion->kind == kind; }
    };

    std::size_t includeDepth() const;
    Frame& push(Body body, Expansion expansion);
    Body load(const std::string& fileName, std::string_view bytes);
    std::string locate(const std::string& name, const Place& from) const;
    Statement take();
    void finishRound();
    void charge(std::size_t statements, std::size_t bytes, const Place& place);

    std::vector<std::string> includeFolders_;
    Reporter& reporter_;
    std::deque<SourceFile> files_;
    std::map<std::string, Body> included_;
    std::deque<Expansion> expansions_;
    std::vector<Frame> frames_;
    std::size_t statements_ = 0;
    std::size_t bytes_ = 0;
    std::size_t calls_ = 0;
};

} // namespace multimax::assembler
