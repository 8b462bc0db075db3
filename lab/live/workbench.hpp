// All that the window works on: a document, its run, the experiments and the console.
#pragma once

#include "lab/live/document.hpp"
#include "lab/live/experiments.hpp"
#include "lab/live/shell.hpp"

namespace multimax::lab::live {

// What throws InputError here leaves everything as it was.
class Workbench {
public:
    Workbench(const std::string& path, Setup setup, std::vector<std::string> includeFolders);

    // Drops any edits. A source with errors is opened, and has no session.
    void open(const std::string& path);

    // Compiles the document as it stands. If it has errors, the last run stays.
    bool rebuild();

    // These start the run afresh, with its breakpoints.
    void setProcessors(unsigned processors);
    void change(Setup setup);

    void update(double elapsed, double budget);

    // Whether anything would happen in update().
    bool busy() const;

    const Setup& setup() const { return setup_; }
    Session* session() { return session_.get(); }
    const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

    // Whether the document has been edited since its run was compiled.
    bool runIsStale() const { return document.text != compiledText_; }

    // Counts the sessions there have been, for those who keep something about one.
    unsigned generation() const { return generation_; }

    // Boots on first use.
    Shell& shell();
    void rebootShell() { shell_.reset(); }

    Document document;
    Pace pace;
    Experiments experiments;

private:
    bool load(const Document& source);
    void restart(std::shared_ptr<const GuestProgram> program, const Setup& setup);

    Setup setup_;
    std::vector<std::string> includeFolders_;
    std::string compiledText_;
    std::vector<Diagnostic> diagnostics_;
    std::unique_ptr<Session> session_;
    std::unique_ptr<Shell> shell_;
    unsigned generation_ = 0;
};

} // namespace multimax::lab::live
