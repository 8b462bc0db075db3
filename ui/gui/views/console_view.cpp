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
        }
        drawLine(console);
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

    // Wherever the user has clicked, what is typed in this view goes to the line.
    void drawLine(lab::console::Console& console) {
        const bool focused = !ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
        if (focused)
            for (const KeyEvent& event : keyEvents())
                take(event, console);
        line_.draw("command", ImGui::GetContentRegionAvail().x - em(18), focused, "");
    }

    void take(const KeyEvent& event, lab::console::Console& console) {
        if (event.key == Key::Enter) {
            if (!line_.text().empty())
                history_.push_back(line_.text());
            console.enter(line_.text());
            recall(history_.size());
        } else if (event.key == Key::Up) {
            recall(recalled_ - std::min<std::size_t>(recalled_, 1));
        } else if (event.key == Key::Down) {
            recall(std::min(recalled_ + 1, history_.size()));
        } else {
            line_.take(event);
        }
    }

    void recall(std::size_t entry) {
        recalled_ = entry;
        line_.set(entry < history_.size() ? history_[entry] : "");
        line_.take({Key::End});
    }

    TextLine line_;
    std::vector<std::string> history_;
    std::size_t recalled_ = 0;
};

} // namespace

std::unique_ptr<View> makeConsoleView() {
    return std::make_unique<ConsoleView>();
}

} // namespace multimax::gui
