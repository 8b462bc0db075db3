#include "support/text.hpp"
#include "ui/gui/views/view.hpp"
#include "ui/gui/widgets/automation.hpp"
#include "ui/gui/widgets/find_bar.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

// The view of one document.
class SourceEditor {
public:
    explicit SourceEditor(model::Workbench& bench)
        : bench_(bench), editor_(bench.document.editor), area_(bench.document.syntax()) {}

    void draw(Context& context, Box area) {
        // A click on the view's tab leaves the focus there, until the first key.
        if (std::exchange(lastFrame_, ImGui::GetFrameCount()) != ImGui::GetFrameCount() - 1)
            focus_ = ImGui::IsMouseReleased(ImGuiMouseButton_Left) && !editor_.text().empty()
                         ? Focus::None
                         : Focus::Text;
        const bool covered = ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
        if (!covered)
            for (const KeyEvent& event : keyEvents())
                take(event);
        if (const auto errors = static_cast<float>(bench_.diagnostics().size()); errors > 0)
            drawDiagnostics(
                area.cutBottom(std::min(area.height() * 0.35F, em(3) + em(2.6F) * errors)));

        const Panel panel(area, "", "", "editor");
        drawButtons(context);
        TextMarks marks = marksOfRun();
        if (find_.isOpen()) {
            if (find_.draw(editor_, focus_ == Focus::Find && !covered))
                focus_ = Focus::Find;
            find_.addMatches(marks);
        }
        if (focus_ == Focus::Find && !find_.isOpen())
            focus_ = Focus::Text;
        Box box = remainingSpace();
        const Box footer = box.cutBottom(em(1), em(0.25F));
        if (area_.draw("text", editor_, box, focus_ == Focus::Text && !covered, marks))
            focus_ = Focus::Text;
        drawFooter(footer);
    }

private:
    enum class Focus : std::uint8_t { None, Text, Find };

    void openFind() {
        find_.open(editor_);
        focus_ = Focus::Find;
    }

    void take(const KeyEvent& event) {
        if (event.key == Key::F && event.control) {
            openFind();
        } else if (event.key == Key::F3) {
            if (!find_.findAgain(editor_, event.shift))
                openFind();
            area_.reveal(editor_.selection().caret);
        } else if (event.key == Key::Escape) {
            find_.close();
            focus_ = Focus::Text;
        } else if (focus_ == Focus::Find) {
            find_.take(editor_, event);
        } else if (area_.take(editor_, event)) {
            focus_ = Focus::Text;
        }
    }

    void drawButtons(Context& context) {
        const model::Document& document = bench_.document;
        if (button("Compile and run", "Runs the text as it stands, without saving it (F5)"))
            context.rerun();
        ImGui::SameLine();
        context.wantsSave |= button(document.isExample() ? "Save a copy…" : "Save", "Ctrl+S");
        ImGui::SameLine(0, em(1));
        if (button("Undo", "Ctrl+Z", editor_.canUndo()))
            editor_.undo();
        ImGui::SameLine(0, 1);
        if (button("Redo", "Ctrl+Y or Ctrl+Shift+Z", editor_.canRedo()))
            editor_.redo();
        ImGui::SameLine();
        if (button("Find", "Ctrl+F"))
            openFind();
        ImGui::SameLine(0, em(1));
        labelFitted(document.name() + (document.modified() ? ": edited, and not saved" : ""),
                    document.modified() ? colour::yellow : colour::faint);
    }

    std::optional<std::size_t> offsetOf(const Diagnostic& error) const {
        const std::optional<std::size_t> line = bench_.lineOf(error);
        if (!line)
            return std::nullopt;
        return editor_.buffer().offsetOf(*line, std::max(error.column, 1) - 1);
    }

    std::string tallyOfDiagnostics() const {
        std::string tally;
        for (const auto& [severity, noun] :
             {std::pair{Severity::Error, "error"}, {Severity::Warning, "warning"}})
            if (const std::size_t count = bench_.count(severity); count != 0)
                tally += (tally.empty() ? "" : ", ") + counted(count, noun);
        return tally;
    }

    void drawDiagnostics(const Box& box) {
        const std::vector<Diagnostic>& errors = bench_.diagnostics();
        const Panel panel(box, tallyOfDiagnostics(),
                          "From the last time that the text was compiled. Click one to go to it.",
                          "errors");
        if (std::exchange(seenDiagnoses_, bench_.diagnoses()) != bench_.diagnoses())
            if (const std::optional<std::size_t> offset = offsetOf(errors.front()))
                area_.reveal(*offset);
        ImGui::BeginChild("list");
        for (const Diagnostic& error : errors) {
            paragraph(fmt::format("{}:{}:{} {}{}", error.file, error.line,
                                  error.column != 0 ? fmt::format("{}:", error.column) : "",
                                  error.severity == Severity::Warning ? "warning: " : "",
                                  error.message),
                      colourOf(error.severity));
            automation::mark(fmt::format("error {}", &error - errors.data() + 1));
            if (const auto offset = ImGui::IsItemClicked() ? offsetOf(error) : std::nullopt) {
                editor_.select({*offset, *offset});
                area_.reveal(*offset);
                focus_ = Focus::Text;
            }
            for (const std::string& note : error.notes)
                paragraph("    " + note, colour::faint);
        }
        ImGui::EndChild();
    }

    TextMarks marksOfRun() const {
        TextMarks marks{.placeholder = "Write a program here, then press F5."};
        for (const Diagnostic& diagnostic : bench_.diagnostics()) {
            if (const std::optional<std::size_t> line = bench_.lineOf(diagnostic)) {
                const Diagnostic*& shown = marks.diagnostics[*line];
                if (shown == nullptr || diagnostic.severity < shown->severity)
                    shown = &diagnostic;
            }
        }
        if (const model::Playback* playback = bench_.playback())
            for (const lab::Breakpoint& point : playback->debugger.breakpoints())
                if (const std::optional<std::size_t> line = bench_.lineOf(point);
                    line && point.enabled)
                    marks.breakpoints.insert(*line);
        return marks;
    }

    void drawFooter(Box box) {
        const model::Document& document = bench_.document;
        const Encoding encoding = document.format().encoding;
        if (const std::pair now{editor_.buffer().revision(), encoding}; now != surveyed_) {
            surveyed_ = now;
            lineEnds_ = model::lineEndsOf(editor_.buffer());
            lacking_ = document.lackingCharacter();
        }
        const std::size_t caret = editor_.selection().caret;
        const std::size_t line = editor_.buffer().lineAt(caret);
        const std::string facts =
            fmt::format("Line {}, column {}     {}, {}", line + 1,
                        editor_.buffer().characterOf(caret) + 1, nameOf(encoding), lineEnds_);
        write(box.cutRight(widthOf(facts, Font::Small)), facts, colour::faint, Font::Small);
        if (!lacking_.empty())
            write(
                box,
                fmt::format("The file's encoding has no '{}'; saving will offer UTF-8.", lacking_),
                colour::yellow, Font::Small, 0);
    }

    model::Workbench& bench_;
    model::TextEditor& editor_;
    TextArea area_;
    FindBar find_;
    Focus focus_ = Focus::Text;
    int lastFrame_ = -2;
    unsigned seenDiagnoses_ = 0;

    // These take a pass over the whole text, so they are kept between edits.
    std::optional<std::pair<model::TextBuffer::Revision, Encoding>> surveyed_;
    std::string_view lineEnds_;
    std::string lacking_;
};

class EditView : public View {
public:
    void draw(Context& context, Box area) override {
        model::Workbench& bench = context.bench;
        if (!bench.document.isSource()) {
            const Panel panel(area, "Nothing to edit", "");
            paragraph(bench.document.name() +
                      " is compiled already. Open its source to change it.");
            return;
        }
        if (std::exchange(document_, bench.documentNumber()) != bench.documentNumber() || !editor_)
            editor_ = std::make_unique<SourceEditor>(bench);
        editor_->draw(context, area);
    }

private:
    unsigned document_ = 0;
    std::unique_ptr<SourceEditor> editor_;
};

} // namespace

std::unique_ptr<View> makeEditView() {
    return std::make_unique<EditView>();
}

} // namespace multimax::gui
