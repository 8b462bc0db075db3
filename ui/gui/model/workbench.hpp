// All that the window works on: a document, its run, the background work and the console.
#pragma once

#include "ui/gui/model/background_work.hpp"
#include "ui/gui/model/carried_breakpoints.hpp"
#include "ui/gui/model/document.hpp"
#include "ui/gui/model/shell.hpp"

namespace multimax::gui::model {

// What throws InputError here leaves everything as it was.
class Workbench {
public:
    Workbench(const std::string& path, Setup setup, std::vector<std::string> includeFolders);

    // These drop any edits. An empty source, or one with errors, has no playback.
    void open(const std::string& path);
    void create(const lab::Language& language);

    // Compiles the document as it stands, and keeps the breakpoints. If it has errors, the last run
    // stays.
    bool rebuild();

    // These start the run afresh, with its breakpoints.
    void setProcessors(unsigned processors);
    void change(Setup setup);

    void update(double elapsed, double budget);

    // Whether anything would happen in update().
    bool busy() const;

    const Setup& setup() const { return setup_; }
    Playback* playback() { return playback_.get(); }

    // Of the last compilation: why it failed, or else its warnings.
    const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }
    std::size_t count(Severity severity) const;

    // Where these are in the document as it stands, unless they are deleted or in another file.
    // Lines count from 0 here, as in its buffer.
    std::optional<std::size_t> lineOf(const Diagnostic& diagnostic) const;
    std::optional<std::size_t> lineOf(const lab::Breakpoint& point) const;

    // What became of the breakpoints that the present run could not take over as they were.
    const std::vector<BreakpointChange>& breakpointChanges() const { return breakpointChanges_; }

    // Whether the document has been edited since its run was compiled.
    bool runIsStale() const { return document.editor.text() != compiled_.text(); }

    // These count the documents there have been, and the compilations that had diagnostics.
    unsigned diagnoses() const { return diagnoses_; }
    unsigned documentNumber() const { return documentNumber_; }

    // Counts the playbacks there have been, for those who keep something about one.
    unsigned generation() const { return generation_; }

    // Boots on first use.
    Shell& shell();
    void rebootShell() { shell_.reset(); }

    Document document;
    Pace pace;
    BackgroundWork background;

private:
    void adopt(Document fresh, std::unique_ptr<Playback> playback);
    void restart(std::shared_ptr<const lab::GuestProgram> program, const Setup& setup);
    void noteCompiled();
    void noteDiagnostics(std::vector<Diagnostic> diagnostics);
    std::optional<std::size_t> followCompiled(std::size_t line) const;

    Setup setup_;
    std::vector<std::string> includeFolders_;
    TextBuffer compiled_; // the text of the run
    TextBuffer::Revision compiledAt_ = 0;
    std::vector<Diagnostic> diagnostics_;
    std::string diagnosedName_;
    TextBuffer::Revision diagnosedAt_ = 0;
    std::vector<BreakpointChange> breakpointChanges_;
    std::unique_ptr<Playback> playback_;
    std::unique_ptr<Shell> shell_;
    unsigned generation_ = 0;
    unsigned documentNumber_ = 0;
    unsigned diagnoses_ = 0;
};

} // namespace multimax::gui::model
