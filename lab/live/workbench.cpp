#include "lab/live/workbench.hpp"

namespace multimax::lab::live {

Workbench::Workbench(const std::string& path, Setup setup, std::vector<std::string> includeFolders)
    : document(path), setup_(std::move(setup)), includeFolders_(std::move(includeFolders)) {
    checkProcessors(setup_.processors, setup_.settings);
    load(document);
}

void Workbench::restart(std::shared_ptr<const GuestProgram> program, const Setup& setup) {
    auto fresh = std::make_unique<Session>(std::move(program), setup, pace);
    if (session_ && session_->program == fresh->program) {
        // Another variant of the kernel has its code at other addresses.
        const bool sameCode = session_->debugger.executable() == fresh->debugger.executable();
        for (const Breakpoint& point : session_->debugger.breakpoints()) {
            if (point.kind == Breakpoint::Kind::Line)
                fresh->debugger.enable(fresh->debugger.breakAtLine(point.file, point.line).id,
                                       point.enabled);
            else if (point.kind == Breakpoint::Kind::Address && sameCode)
                fresh->debugger.enable(fresh->debugger.breakAtAddress(point.address).id,
                                       point.enabled);
        }
    }
    session_ = std::move(fresh);
    ++generation_;
}

bool Workbench::load(const Document& source) {
    try {
        restart(std::make_shared<GuestProgram>(source.compile(includeFolders_)), setup_);
    } catch (const SourceError& error) {
        diagnostics_ = error.diagnostics();
        return false;
    }
    diagnostics_.clear();
    compiledText_ = source.text;
    experiments.speedup.clear();
    return true;
}

void Workbench::open(const std::string& path) {
    Document opened(path);
    if (!load(opened)) {
        session_.reset();
        experiments.speedup.clear();
        ++generation_;
    }
    document = std::move(opened);
}

bool Workbench::rebuild() {
    return load(document);
}

void Workbench::setProcessors(unsigned processors) {
    checkProcessors(processors, setup_.settings);
    Setup changed = setup_;
    changed.processors = processors;
    if (session_)
        restart(session_->program, changed);
    setup_ = std::move(changed);
}

void Workbench::change(Setup setup) {
    // Whoever used the whole machine goes on doing so.
    const unsigned cpus = setup.settings.hardware.cpus;
    setup.processors = setup_.processors == setup_.settings.hardware.cpus
                           ? cpus
                           : std::min(setup_.processors, cpus);
    if (session_)
        restart(session_->program, setup);
    setup_ = std::move(setup);
    experiments.table.clear();
    experiments.speedup.clear();
}

Shell& Workbench::shell() {
    if (!shell_)
        shell_ = std::make_unique<Shell>(setup_, includeFolders_, std::vector{document.name()});
    return *shell_;
}

void Workbench::update(double elapsed, double budget) {
    if (session_)
        session_->update(elapsed, budget);
    if (shell_)
        shell_->update(budget / 2);
}

bool Workbench::busy() const {
    return (session_ && (session_->mode() != Session::Mode::Paused || session_->phase() < 1)) ||
           (shell_ && shell_->console.hasWork());
}

} // namespace multimax::lab::live
