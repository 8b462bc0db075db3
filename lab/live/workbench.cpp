#include "lab/live/workbench.hpp"

namespace multimax::lab::live {
namespace {

std::string_view withoutIndent(const TextBuffer& text, std::size_t line) {
    return text.between(text.indentEndOf(line), text.endOf(line));
}

std::optional<std::size_t> onlyLineReading(const TextBuffer& text, std::string_view words) {
    std::optional<std::size_t> found;
    for (std::size_t line = 0; line < text.lineCount(); ++line)
        if (withoutIndent(text, line) == words && std::exchange(found, line))
            return std::nullopt;
    return found;
}

} // namespace

Workbench::Workbench(const std::string& path, Setup setup, std::vector<std::string> includeFolders)
    : document(path), setup_(std::move(setup)), includeFolders_(std::move(includeFolders)) {
    checkProcessors(setup_.processors, setup_.settings);
    rebuild();
}

void Workbench::restart(std::shared_ptr<const GuestProgram> program, const Setup& setup) {
    auto fresh = std::make_unique<Session>(std::move(program), setup, pace);
    if (session_) {
        const auto follow = [&](std::uint32_t line) -> std::optional<std::uint32_t> {
            if (session_->program == fresh->program || !document.isSource())
                return line;
            const std::optional<std::size_t> moved = followCompiled(line - 1);
            return moved ? std::optional(static_cast<std::uint32_t>(*moved + 1)) : std::nullopt;
        };
        breakpointChanges_ = carryBreakpoints(session_->debugger, fresh->debugger, follow);
    }
    session_ = std::move(fresh);
    ++generation_;
}

void Workbench::noteCompiled() {
    compiled_ = TextBuffer(document.editor.text());
    compiledAt_ = document.editor.buffer().revision();
    diagnostics_.clear();
    experiments.speedup.clear();
}

void Workbench::noteErrors(std::vector<Diagnostic> diagnostics) {
    diagnostics_ = std::move(diagnostics);
    failures_ += diagnostics_.empty() ? 0 : 1;
    diagnosedName_ = document.name();
    diagnosedAt_ = document.editor.buffer().revision();
}

void Workbench::adopt(Document fresh, std::unique_ptr<Session> session) {
    document = std::move(fresh);
    session_ = std::move(session);
    breakpointChanges_.clear();
    noteCompiled();
    ++generation_;
    ++documentNumber_;
}

void Workbench::open(const std::string& path) {
    Document opened(path);
    std::unique_ptr<Session> session;
    std::vector<Diagnostic> errors;
    try {
        session = std::make_unique<Session>(
            std::make_shared<GuestProgram>(opened.compile(includeFolders_)), setup_, pace);
    } catch (const SourceError& error) {
        errors = error.diagnostics();
    }
    adopt(std::move(opened), std::move(session));
    noteErrors(std::move(errors));
}

void Workbench::create(Document::Language language) {
    adopt(Document(language), nullptr);
}

bool Workbench::rebuild() {
    try {
        restart(std::make_shared<GuestProgram>(document.compile(includeFolders_)), setup_);
    } catch (const SourceError& error) {
        noteErrors(error.diagnostics());
        return false;
    }
    noteCompiled();
    return true;
}

std::optional<std::size_t> Workbench::followCompiled(std::size_t line) const {
    if (line >= compiled_.lineCount())
        return std::nullopt;
    const TextBuffer& text = document.editor.buffer();
    const std::string_view words = withoutIndent(compiled_, line);
    const std::optional<std::size_t> followed = text.follow(line, compiledAt_);
    if ((followed && withoutIndent(text, *followed) == words) || !onlyLineReading(compiled_, words))
        return followed;
    // A line that was cut and pasted is known by its words.
    const std::optional<std::size_t> twin = onlyLineReading(text, words);
    return twin ? twin : followed;
}

std::optional<std::size_t> Workbench::lineOf(const Diagnostic& diagnostic) const {
    if (diagnostic.file != diagnosedName_)
        return std::nullopt;
    return document.editor.buffer().follow(std::max(diagnostic.line, 1) - 1, diagnosedAt_);
}

std::optional<std::size_t> Workbench::lineOf(const Breakpoint& point) const {
    if (point.kind != Breakpoint::Kind::Line || point.file != 0)
        return std::nullopt;
    return followCompiled(point.line - 1);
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
