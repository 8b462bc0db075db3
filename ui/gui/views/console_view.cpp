#include "ui/gui/platform/characters.hpp"
#include "ui/gui/platform/keyboard.hpp"
#include "ui/gui/views/view.hpp"
#include "ui/gui/widgets/automation.hpp"
#include "ui/gui/widgets/text_field.hpp"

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

    void converse(model::Workbench& bench) {
        lab::console::Console& console = bench.shell().console;
        transcript("screen", bench.shell().transcript(), true, -ImGui::GetFrameHeightWithSpacing());
        automation::mark("transcript");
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
            drawLine(console);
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

    void drawLine(lab::console::Console& console) {
        // Asking to hear of Tab keeps it from taking the focus away.
        constexpr ImGuiInputTextFlags flags =
            ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_CallbackHistory |
            ImGuiInputTextFlags_CallbackCompletion | ImGuiInputTextFlags_CallbackAlways;
        const bool entered =
            textField("##line", line_, "", flags, [&](ImGuiInputTextCallbackData& field) {
                if (field.EventFlag == ImGuiInputTextFlags_CallbackHistory)
                    recall(field);
                else if (std::exchange(focusAsked_, false)) // which selects all of the line
                    field.CursorPos = field.SelectionStart = field.SelectionEnd = field.BufTextLen;
            });
        automation::mark("command");
        keepFocus();
        if (!entered)
            return;
        if (!line_.empty())
            history_.push_back(line_);
        recalled_ = history_.size();
        console.enter(std::exchange(line_, ""));
    }

    // Wherever the user has clicked, what is typed in this view goes to the line.
    void keepFocus() {
        constexpr int mostFramesToWait = 8;
        claimKeyboard();
        if (ImGui::IsItemActive() || ImGui::IsAnyMouseDown() ||
            ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup)) {
            framesWithoutFocus_ = 0;
            return;
        }
        // A click that has just ended may yet open a dialog.
        if (!ImGui::IsMouseReleased(ImGuiMouseButton_Left)) {
            ImGui::SetKeyboardFocusHere(-1);
            focusAsked_ = true;
        }
        if (++framesWithoutFocus_ <= mostFramesToWait)
            holdKeys();
    }

    void recall(ImGuiInputTextCallbackData& field) {
        if (field.EventKey == ImGuiKey_UpArrow)
            recalled_ -= std::min<std::size_t>(recalled_, 1);
        else
            recalled_ = std::min(recalled_ + 1, history_.size());
        field.DeleteChars(0, field.BufTextLen);
        if (recalled_ < history_.size())
            field.InsertChars(0, withStandIns(history_[recalled_]).c_str());
    }

    std::string line_;
    std::vector<std::string> history_;
    std::size_t recalled_ = 0;
    int framesWithoutFocus_ = 0;
    bool focusAsked_ = false;
};

} // namespace

std::unique_ptr<View> makeConsoleView() {
    return std::make_unique<ConsoleView>();
}

} // namespace multimax::gui
