#include "ui/gui/toolbar.hpp"

#include "ui/gui/model/words.hpp"
#include "ui/gui/platform/keyboard.hpp"
#include "ui/gui/widgets/automation.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

using Mode = model::Playback::Mode;

// Plain keys belong to a text field or a dialog while there is one.
bool shortcut(Key key, Modifiers modifiers = Modifiers::None) {
    const bool isFunctionKey = key >= Key::F1 && key <= Key::F12;
    return pressed(key, modifiers) && (isFunctionKey || !keyboardIsClaimed()) &&
           !ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
}

void caption(std::string_view text, std::string_view help, float emsAfter) {
    sameLineIfRoom(widthOf(text) + em(emsAfter));
    ImGui::AlignTextToFramePadding();
    label(text, colour::faint);
    explain(help);
    ImGui::SameLine();
}

void processorControls(Context& context) {
    const unsigned present = context.bench.setup().processors;
    const unsigned most = context.bench.setup().settings.hardware.cpus;
    unsigned wanted = present;
    caption("Processors",
            "How many of the machine's CPUs the program uses: the paper's p. Changing it starts "
            "the program again.",
            7);
    if (button("−", "One fewer (,)", present > 1) || (shortcut(Key::Comma) && present > 1))
        --wanted;
    ImGui::SameLine(0, 1);
    ImGui::SetNextItemWidth(em(2.4F));
    const bool open =
        ImGui::BeginCombo("##processors", std::to_string(present).c_str(),
                          ImGuiComboFlags_NoArrowButton | ImGuiComboFlags_HeightLarge);
    if (open) {
        for (unsigned count = 1; count <= most; ++count) {
            if (ImGui::Selectable(std::to_string(count).c_str(), count == present))
                wanted = count;
            automation::mark(fmt::format("p={}", count));
        }
        ImGui::EndCombo();
    } else {
        automation::mark("processors");
    }
    ImGui::SameLine(0, 1);
    if (button("+", "One more (.). Settings can add CPUs to the machine.", present < most) ||
        (shortcut(Key::Period) && present < most))
        ++wanted;
    if (wanted != present)
        context.attempt([&] { context.bench.setProcessors(wanted); });
}

void runControls(Context& context) {
    model::Playback* playback = context.bench.playback();
    const bool going = playback != nullptr && playback->mode() != Mode::Paused &&
                       (playback->mode() != Mode::Seeking || playback->time() > 0);
    sameLineIfRoom(em(10));
    ImGui::PushStyleColor(ImGuiCol_Button,
                          going ? colour::blue : mix(colour::green, colour::window, 0.15));
    const bool toggled =
        button(going ? "Pause" : "Run", "Run or pause (Space)", playback != nullptr, em(4.4F));
    ImGui::PopStyleColor();
    if ((toggled || shortcut(Key::Space)) && playback != nullptr)
        going ? playback->pause() : playback->run();
    ImGui::SameLine();
    if ((button("Reset", "Back to the program's start (R)", playback != nullptr) ||
         shortcut(Key::R)) &&
        playback != nullptr)
        playback->seek(0);
}

void stepControls(Context& context) {
    using Unit = lab::Goal::Unit;
    struct Step {
        const char* name;
        Unit unit;
        Key key;
        const char* help;
    };
    constexpr Step steps[] = {{"Instruction", Unit::Instruction, Key::I,
                               "One machine instruction, on whichever CPU is next; in the CPU "
                               "view, on the CPU shown (I)"},
                              {"Bus transaction", Unit::Transaction, Key::B,
                               "On to the next read, write or interlock on the bus (B)"},
                              {"Communication", Unit::Communication, Key::C,
                               "On until two agents meet on a channel (C)"}};
    model::Playback* playback = context.bench.playback();
    caption("Step", "Hold Shift to step backwards.", 22);
    for (const Step& step : steps) {
        const bool possible =
            playback != nullptr && playback->mode() != Mode::Seeking &&
            (step.unit != Unit::Communication || playback->debugger.debugInfo().language.hasTasks);
        if (&step != steps)
            ImGui::SameLine(0, 1);
        const bool clicked =
            button(step.name, std::string(step.help) + "\nWith Shift: backwards.", possible);
        if (!possible || !(clicked || shortcut(step.key) || shortcut(step.key, Modifiers::Shift)))
            continue;
        lab::Goal goal{step.unit};
        if (step.unit == Unit::Instruction && context.view == "cpu" &&
            playback->debugger.run().computer.system.scheduler().runningOn(context.cpu) != nullptr)
            goal.cpu = context.cpu;
        ImGui::GetIO().KeyShift ? playback->stepBack(goal) : playback->step(goal);
    }
}

void speedControl(model::Pace& pace) {
    constexpr int fastest = model::speeds.size() - 1;
    int speed = static_cast<int>(pace.speed);
    caption("Speed",
            "From one bus transaction a second to as fast as this computer can go ([ and ])", 12);
    ImGui::SetNextItemWidth(std::min(ImGui::GetContentRegionAvail().x, em(24)));
    ImGui::SliderInt("##speed", &speed, 0, fastest, model::speeds.at(pace.speed).name.data(),
                     ImGuiSliderFlags_NoInput);
    automation::mark("speed");
    explain("Drag to the left for slow motion, in which each bus transaction is shown and told ([ "
            "and ])");
    speed += (shortcut(Key::RightBracket) ? 1 : 0) - (shortcut(Key::LeftBracket) ? 1 : 0);
    pace.speed = std::clamp(speed, 0, fastest);
}

void timeBar(model::Playback* playback) {
    Box row = remainingSpace();
    row.bottom = row.top + ImGui::GetFrameHeight();
    const double now = playback == nullptr                 ? 0
                       : playback->mode() == Mode::Seeking ? playback->target()
                                                           : playback->time();
    const double furthest = playback == nullptr ? 0 : std::max(now, playback->furthestTime());
    const Box clock = row.cutLeft(em(14.5F));
    write(clock, "Simulated time", colour::faint, Font::Body, 0);
    write(clock, fmt::format("{:.3f} ms", (playback != nullptr ? playback->time() : 0) / 1e3),
          colour::text, Font::Bold, 1);
    if (clock.hovered())
        tooltip("The time on the emulated machine since the program's start. Its start-up comes "
                "before 0.");
    write(row.cutRight(em(5.2F)), model::durationText(furthest), colour::faint, Font::Small, 1);

    ImGui::SetCursorScreenPos(row.from());
    ImGui::InvisibleButton("time", {std::max(row.width(), 1.0F), row.height()});
    const Box track = row.inset(em(0.7F), row.height() / 2 - em(0.18F));
    automation::mark("time", track.centre());
    const float knob =
        track.left + track.width() * static_cast<float>(furthest > 0 ? now / furthest : 0);
    fill(track, colour::raised);
    fill({track.left, track.top, knob, track.bottom}, colour::blue);
    fill({knob - em(0.25F), row.top + em(0.2F), knob + em(0.25F), row.bottom - em(0.2F)},
         colour::sky);
    if (playback == nullptr || furthest <= 0)
        return;
    const double pointed =
        furthest * std::clamp((ImGui::GetMousePos().x - track.left) / track.width(), 0.0F, 1.0F);
    if (ImGui::IsItemActivated() || (ImGui::IsItemActive() && ImGui::GetIO().MouseDelta.x != 0))
        playback->seek(pointed);
    else if (shortcut(Key::Left) || shortcut(Key::Right))
        playback->seek(std::min(furthest, now + furthest / (shortcut(Key::Left) ? -50 : 50)));
    explain(fmt::format("Go to {:.3f} ms. Drag to any moment that the run has reached (← and →).",
                        pointed / 1e3));
}

std::pair<std::string, ImU32> statusOf(Context& context) {
    const model::Playback* playback = context.bench.playback();
    if (playback == nullptr)
        return context.bench.diagnostics().empty()
                   ? std::pair{"Write a program in Edit, then press F5.", colour::text}
                   : std::pair{"The program has errors; see Edit.", colour::trouble};
    if (playback->mode() == Mode::Seeking)
        return {playback->started()
                    ? "Going to " + model::durationText(playback->target()) + "…"
                    : fmt::format("Starting the processors: {} of {}",
                                  playback->debugger.run().computer.system.processes().size() - 1,
                                  context.bench.setup().processors),
                colour::faint};
    if (atSpeed(context)) {
        const double speed = playback->achievedSpeed();
        return {speed <= 0     ? "Running"
                : speed >= 0.5 ? fmt::format("Running at {:.1f} times real time", speed)
                               : fmt::format("Running at 1/{} of real time",
                                             model::grouped(std::llround(1 / speed))),
                colour::faint};
    }
    if (playback->mode() != Mode::Paused)
        return {playback->mode() == Mode::Running ? "Running in slow motion" : "Stepping…",
                colour::faint};
    if (const model::Notice& notice = playback->notice(); notice.kind != model::Notice::Kind::None)
        return {notice.text.substr(0, notice.text.find('\n')),
                notice.kind == model::Notice::Kind::Trouble ? colour::trouble : colour::yellow};
    return {playback->time() == 0 ? "Ready. Press Run, or step one bus transaction at a time."
                                  : "Paused",
            colour::text};
}

// A long name is shortened, and its mark is not.
bool programButton(const model::Document& document) {
    const bool clicked = button(
        "##program", document.name() + "\nClick to open another program (Ctrl+O)", true, em(10));
    automation::mark("program");
    Box face = lastItem().inset(em(0.3F), 0);
    if (document.modified())
        write(face.cutRight(widthOf("*"), em(0.2F)), "*", colour::yellow);
    write(face, document.shortName(), colour::text);
    return clicked;
}

void drawBreakpointChanges(const std::vector<model::BreakpointChange>& changes, Box& room) {
    std::string summary = describe(changes.front());
    if (changes.size() > 1)
        summary += fmt::format(" (and {} more)", changes.size() - 1);
    const Box box = room.cutRight(widthOf(summary, Font::Small), em(1));
    write(box, summary, colour::yellow, Font::Small);
    automation::mark("breakpoint changes", box.centre());
    if (!box.hovered())
        return;
    std::string all;
    for (const model::BreakpointChange& change : changes)
        all += describe(change) + ".\n";
    tooltip(all);
}

std::string_view hintFor(const Context& context) {
    const model::Playback* playback = context.bench.playback();
    if (playback == nullptr)
        return "";
    if (context.bench.runIsStale())
        return "The run does not have your edits yet: F5 reruns";
    if (!playback->notice().marks.empty() && context.view != "source")
        return "The Source view shows where";
    if (context.bench.count(Severity::Warning) != 0 && context.view != "edit")
        return "The program has warnings; see Edit";
    return "F1 for help";
}

} // namespace

bool drawToolbar(Context& context) {
    // Whoever types in the editor's view means the text, even before clicking in it.
    if (context.view == "edit" && context.bench.document.isSource() && !keyEvents().empty())
        claimKeyboard();
    const bool wantsProgram = programButton(context.bench.document);
    processorControls(context);
    runControls(context);
    stepControls(context);
    speedControl(context.bench.pace);
    timeBar(context.bench.playback());
    return wantsProgram;
}

void drawStatusLine(Context& context, const Box& box) {
    Box rest = box;
    const auto [text, ink] = statusOf(context);
    const std::string_view hint = hintFor(context);
    write(rest.cutRight(widthOf(hint, Font::Small), em(1)), hint, colour::faint, Font::Small);
    if (!context.bench.breakpointChanges().empty() && !context.bench.runIsStale())
        drawBreakpointChanges(context.bench.breakpointChanges(), rest);
    write(rest, text, ink, Font::Body, 0);
}

} // namespace multimax::gui
