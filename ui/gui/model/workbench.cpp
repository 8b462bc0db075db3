#include "ui/gui/model/workbench.hpp"

namespace multimax::gui::model {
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
    lab::checkProcessors(setup_.processors, setup_.settings);
    rebuild();
}

void Workbench::restart(std::shared_ptr<const lab::GuestProgram> program, const Setup& setup) {
    auto fresh = std::make_unique<Playback>(std::move(program), setup, pace);
    if (playback_) {
        const auto follow = [&](std::uint32_t line) -> std::optional<std::uint32_t> {
            if (playback_->program == fresh->program || !document.isSource())
                return line;
            const std::optional<std::size_t> moved = followCompiled(line - 1);
            return moved ? std::optional(static_cast<std::uint32_t>(*moved + 1)) : std::nullopt;
        };
        breakpointChanges_ = carryBreakpoints(playback_->debugger, fresh->debugger, follow);
    }
    playback_ = std::move(fresh);
    ++generation_;
}

void Workbench::noteCompiled() {
    compiled_ = TextBuffer(document.editor.text());
    compiledAt_ = document.editor.buffer().revision();
    noteDiagnostics(playback_ ? playback_->program->warnings : std::vector<Diagnostic>());
    background.speedup.clear();
}

void Workbench::noteDiagnostics(std::vector<Diagnostic> diagnostics) {
    diagnostics_ = std::move(diagnostics);
    diagnoses_ += diagnostics_.empty() ? 0 : 1;
    diagnosedName_ = document.name();
    diagnosedAt_ = document.editor.buffer().revision();
}

std::size_t Workbench::count(Severity severity) const {
    return std::ranges::count(diagnostics_, severity, &Diagnostic::severity);
}

void Workbench::adopt(Document fresh, std::unique_ptr<Playback> playback) {
    document = std::move(fresh);
    playback_ = std::move(playback);
    breakpointChanges_.clear();
    noteCompiled();
    ++generation_;
    ++documentNumber_;
}

void Workbench::open(const std::string& path) {
    Document opened(path);
    std::unique_ptr<Playback> playback;
    std::vector<Diagnostic> errors;
    try {
        playback = std::make_unique<Playback>(
            std::make_shared<lab::GuestProgram>(opened.compile(includeFolders_)), setup_, pace);
    } catch (const SourceError& error) {
        errors = error.diagnostics();
    }
    adopt(std::move(opened), std::move(playback));
    if (!playback_)
        noteDiagnostics(std::move(errors));
}

void Workbench::create(const lab::Language& language) {
    adopt(Document(language), nullptr);
}

bool Workbench::rebuild() {
    try {
        restart(std::make_shared<lab::GuestProgram>(document.compile(includeFolders_)), setup_);
    } catch (const SourceError& error) {
        noteDiagnostics(error.diagnostics());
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

std::optional<std::size_t> Workbench::lineOf(const lab::Breakpoint& point) const {
    if (point.kind != lab::Breakpoint::Kind::Line || point.file != 0)
        return std::nullopt;
    return followCompiled(point.line - 1);
}

void Workbench::setProcessors(unsigned processors) {
    lab::checkProcessors(processors, setup_.settings);
    Setup changed = setup_;
    changed.processors = processors;
    if (playback_)
        restart(playback_->program, changed);
    setup_ = std::move(changed);
}

void Workbench::change(Setup setup) {
    // Whoever used the whole machine goes on doing so.
    const unsigned cpus = setup.settings.hardware.cpus;
    setup.processors = setup_.processors == setup_.settings.hardware.cpus
                           ? cpus
                           : std::min(setup_.processors, cpus);
    if (playback_)
        restart(playback_->program, setup);
    setup_ = std::move(setup);
    background.table.clear();
    background.speedup.clear();
}

Shell& Workbench::shell() {
    if (!shell_)
        shell_ = std::make_unique<Shell>(setup_, includeFolders_, std::vector{document.name()});
    return *shell_;
}

void Workbench::update(double elapsed, double budget) {
    if (playback_)
        playback_->update(elapsed, budget);
    if (shell_)
        shell_->update(budget / 2);
}

bool Workbench::busy() const {
    return (playback_ && (playback_->mode() != Playback::Mode::Paused || playback_->phase() < 1)) ||
           (shell_ && shell_->console.hasWork());
}

} // namespace multimax::gui::model
