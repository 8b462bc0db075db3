#include "ui/gui/probe.hpp"
#include "ui/gui/view.hpp"

#include <fmt/core.h>
#include <imgui_internal.h>
#include <imgui_stdlib.h>

namespace multimax::gui {
namespace {

class EditView : public View {
public:
    void draw(Context& context, Box area) override {
        live::Workbench& bench = context.bench;
        if (!bench.document.isSource()) {
            const Panel panel(area, "Nothing to edit", "");
            paragraph(bench.document.name() +
                      " is compiled already. Open its .joyce or .s file to change it.");
            return;
        }
        if (!bench.diagnostics().empty())
            drawErrors(bench,
                       area.cutBottom(std::min(
                           area.height() * 0.35F,
                           em(3) + em(2.6F) * static_cast<float>(bench.diagnostics().size()))));
        const Panel panel(area, "", "", "editor");
        if (button("Compile and run", "Runs the text as it stands, without saving it (F5)"))
            context.rerun();
        ImGui::SameLine();
        context.wantsSave |= button(bench.document.isExample() ? "Save a copy…" : "Save", "Ctrl+S");
        ImGui::SameLine(0, em(1));
        labelFitted(bench.document.name() +
                        (bench.document.modified() ? ": edited, and not saved" : ""),
                    bench.document.modified() ? colour::yellow : colour::faint);
        drawText(bench);
    }

private:
    void drawErrors(const live::Workbench& bench, const Box& box) {
        const std::vector<Diagnostic>& errors = bench.diagnostics();
        const Panel panel(
            box, errors.size() == 1 ? "1 error" : fmt::format("{} errors", errors.size()),
            "From the last time that the text was compiled. Click one to go to it.", "errors");
        ImGui::BeginChild("list");
        for (const Diagnostic& error : errors) {
            paragraph(fmt::format("{}:{}:{} {}", error.file, error.line,
                                  error.column != 0 ? fmt::format("{}:", error.column) : "",
                                  error.message),
                      colour::trouble);
            if (error.file == bench.document.name() &&
                (ImGui::IsItemClicked() ||
                 (&error == &errors.front() && error.line != firstError_)))
                wantedLine_ = error.line;
            for (const std::string& note : error.notes)
                paragraph("    " + note, colour::faint);
        }
        firstError_ = errors.front().line;
        ImGui::EndChild();
    }

    void drawText(live::Workbench& bench) {
        const UsingFont mono(Font::Mono);
        Box box = remainingSpace();
        const Box gutter = box.cutLeft(em(2.6F));
        // While it has the keyboard, a field works on its own copy of the text.
        if (std::exchange(generation_, bench.generation()) != bench.generation() &&
            ImGui::GetActiveID() == ImGui::GetID("##text"))
            ImGui::ClearActiveID();
        ImGui::SetCursorScreenPos(box.from());
        ImGui::PushStyleColor(ImGuiCol_FrameBg, colour::well);
        const int childrenBefore = ImGui::GetCurrentWindow()->DC.ChildWindows.Size;
        ImGui::InputTextMultiline("##text", &bench.document.text, {box.width(), box.height()},
                                  ImGuiInputTextFlags_AllowTabInput);
        ImGui::PopStyleColor();
        probe::mark("text");
        if (ImGui::GetCurrentWindow()->DC.ChildWindows.Size == childrenBefore)
            return;

        // ImGui has no public way to ask how far the field has scrolled.
        ImGuiWindow& field = *ImGui::GetCurrentWindow()->DC.ChildWindows.back();
        const float pitch = ImGui::GetTextLineHeight();
        if (wantedLine_ != 0 && ImGui::GetFrameCount() > 1)
            ImGui::SetScrollY(
                &field, std::max(0.0F, static_cast<float>(std::exchange(wantedLine_, 0)) * pitch -
                                           box.height() / 2));
        const auto topOf = [&](int line) {
            return box.top + ImGui::GetStyle().FramePadding.y - field.Scroll.y +
                   pitch * static_cast<float>(line - 1);
        };
        const auto lines = static_cast<int>(std::ranges::count(bench.document.text, '\n')) + 1;
        ImGui::PushClipRect(gutter.from(), gutter.to(), true);
        for (int line = 1 + static_cast<int>(field.Scroll.y / pitch);
             line <= lines && topOf(line) < box.bottom; ++line)
            write({gutter.left, topOf(line), gutter.right, topOf(line) + pitch},
                  std::to_string(line), colour::faint, Font::Mono, 1);
        ImGui::PopClipRect();

        ImDrawList& canvas = *field.DrawList;
        canvas.PushClipRect(box.from(), box.to());
        const float advance = ImGui::CalcTextSize("m").x;
        const float margin = box.left + ImGui::GetStyle().FramePadding.x;
        int lastLine = 0;
        for (const Diagnostic& error : bench.diagnostics()) {
            if (error.file != bench.document.name() ||
                std::exchange(lastLine, error.line) == error.line)
                continue;
            const float top = topOf(error.line);
            canvas.AddRectFilled({box.left, top}, {box.right, top + pitch},
                                 (colour::vermilion & ~IM_COL32_A_MASK) | IM_COL32(0, 0, 0, 70));
            if (const float x = margin + advance * static_cast<float>(error.column - 1);
                error.column != 0)
                canvas.AddRectFilled({x, top + pitch - 2}, {x + advance, top + pitch},
                                     colour::trouble);
            canvas.AddText(
                {margin + ImGui::CalcTextSize(error.sourceLine.c_str()).x + 3 * advance, top},
                colour::trouble, ("← " + error.message).c_str());
        }
        canvas.PopClipRect();
    }

    unsigned generation_ = 0;
    int wantedLine_ = 0;
    int firstError_ = 0;
};

} // namespace

std::unique_ptr<View> makeEditView() {
    return std::make_unique<EditView>();
}

} // namespace multimax::gui
