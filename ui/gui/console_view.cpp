#include "ui/gui/keyboard.hpp"
#include "ui/gui/probe.hpp"
#include "ui/gui/view.hpp"

#include <imgui_stdlib.h>

namespace multimax::gui {
namespace {

class ConsoleView : public View {
public:
    void draw(Context& context, Box area) override {
        const Panel panel(area, "Console",
                          "A second Multimax with the same settings, as `multimax boot` gives it. "
                          "Its jobs run flat out, and the other views do not show them.");
        ImGui::SameLine(0, em(1));
        labelFitted("This is a machine of its own: the controls above do not act on it.",
                    colour::faint);
        try {
            converse(context.bench);
        } catch (const InputError& error) {
            paragraph(error.what(), colour::trouble);
        }
    }

private:
    using State = lab::console::Console::State;

    void converse(live::Workbench& bench) {
        lab::console::Console& console = bench.shell().console;
        transcript("screen", bench.shell().transcript(), true, -ImGui::GetFrameHeightWithSpacing());
        const State state = console.state();
        {
            const UsingFont mono(Font::Mono);
            ImGui::AlignTextToFramePadding();
            constexpr std::array<std::string_view, 4> prompts{lab::console::Console::prompt,
                                                              "input ", "busy  ", "halted"};
            label(prompts.at(static_cast<std::size_t>(state)),
                  state == State::Prompt ? colour::sky : colour::faint);
            ImGui::SameLine();
            ImGui::SetNextItemWidth(-em(18));
            // The line takes the keyboard when the view appears, and again after each Enter.
            if (std::exchange(lastFrame_, ImGui::GetFrameCount()) + 1 != ImGui::GetFrameCount())
                ImGui::SetKeyboardFocusHere();
            if (ImGui::InputText("##line", &line_,
                                 ImGuiInputTextFlags_EnterReturnsTrue |
                                     ImGuiInputTextFlags_CallbackHistory,
                                 recall, this)) {
                if (!line_.empty())
                    history_.push_back(line_);
                recalled_ = history_.size();
                console.enter(std::exchange(line_, ""));
                ImGui::SetKeyboardFocusHere(-1);
            }
            probe::mark("command");
        }
        ImGui::SameLine();
        if (button("Interrupt", "Stop the job in the foreground (Ctrl+C)",
                   state != State::Halted) ||
            (pressed(Key::C, Modifiers::Control) && state != State::Prompt))
            console.interrupt();
        ImGui::SameLine();
        if (button("End input", "End the input of a job that asks for some (Ctrl+D)",
                   state == State::JobInput) ||
            (pressed(Key::D, Modifiers::Control) && state == State::JobInput))
            console.endInput();
        ImGui::SameLine();
        if (button("Reboot", "Ends all jobs, and boots with the present settings"))
            bench.rebootShell();
    }

    static int recall(ImGuiInputTextCallbackData* data) {
        auto& self = *static_cast<ConsoleView*>(data->UserData);
        if (data->EventKey == ImGuiKey_UpArrow)
            self.recalled_ -= std::min<std::size_t>(self.recalled_, 1);
        else
            self.recalled_ = std::min(self.recalled_ + 1, self.history_.size());
        data->DeleteChars(0, data->BufTextLen);
        if (self.recalled_ < self.history_.size())
            data->InsertChars(0, self.history_[self.recalled_].c_str());
        return 0;
    }

    std::string line_;
    std::vector<std::string> history_;
    std::size_t recalled_ = 0;
    int lastFrame_ = -1;
};

} // namespace

std::unique_ptr<View> makeConsoleView() {
    return std::make_unique<ConsoleView>();
}

} // namespace multimax::gui
