#include "ui/gui/views/source_panel.hpp"

#include "ui/gui/model/listings.hpp"
#include "ui/gui/model/words.hpp"
#include "ui/gui/platform/imgui_compat.hpp"
#include "ui/gui/widgets/automation.hpp"

#include <fmt/core.h>

namespace multimax::gui {

bool breakpointCell(bool set) {
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const bool clicked = ImGui::Selectable("##row", false, compat::wholeRow());
    if (set || ImGui::IsItemHovered())
        dot({at.x + em(0.35F), at.y + std::floor(ImGui::GetTextLineHeight() / 2)}, em(0.33F),
            set ? colour::trouble : colour::faint);
    return clicked;
}

void SourcePanel::read(const model::Playback& playback) {
    cpus_.clear();
    for (const lab::CpuView& cpu : cpusOf(playback.debugger))
        if (cpu.line)
            cpus_[*cpu.line] |= std::uint64_t{1} << cpu.number;
    times_.clear();
    wholeTime_ = longestTime_ = 0;
    for (const lab::TimeRow& row : playback.recorder.profiler.time.tables().lines) {
        if (row.line == 0)
            continue;
        longestTime_ = std::max(longestTime_, (times_[{row.file, row.line}] += row.time).total());
        wholeTime_ += row.time.total();
    }
    const auto crowd = [](const auto& entry) { return std::popcount(entry.second); };
    if (!playback.notice().marks.empty())
        reveal(playback.notice().marks.front());
    else if (!placed_ && !cpus_.empty())
        reveal(std::ranges::max_element(cpus_, {}, crowd)->first);
}

void SourcePanel::reveal(SourceLine line) {
    file_ = line.file;
    revealed_ = line.line - 1;
    revealFrames_ = 2; // a table cannot scroll until it knows its height
    placed_ = true;
}

void SourcePanel::chooseFile(const std::vector<SourceFile>& files) {
    ImGui::SameLine(0, em(1));
    if (files.size() == 1)
        return labelFitted("Click a line to set a breakpoint.", colour::faint);
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.3F), 0});
    ImGui::SetNextItemWidth(-1);
    Box preview = remainingSpace().inset(em(0.3F), 0);
    preview.bottom = preview.top + ImGui::GetFrameHeight();
    preview.cutRight(ImGui::GetFrameHeight());
    if (ImGui::BeginCombo("##file", "")) {
        for (std::uint32_t file = 0; file < files.size(); ++file) {
            if (ImGui::Selectable(fmt::format("##{}", file).c_str(), file == file_))
                file_ = file;
            write(lastItem().inset(em(0.3F), 0), files[file].name, colour::text, Font::Body, 0);
        }
        ImGui::EndCombo();
    }
    write(preview, files[file_].name, colour::text, Font::Body, 0);
    ImGui::PopStyleVar();
}

void SourcePanel::readText(const lab::DebugInfo& program) {
    constexpr std::size_t mostColumns = 1000;
    text_ = model::sourceLinesOf(program, file_);
    longestLine_ = 0;
    for (const std::string& line : text_)
        longestLine_ = std::max(longestLine_, std::min(line.size(), mostColumns));
}

void SourcePanel::drawLine(Context& context, std::uint32_t line, std::string_view text) {
    model::Playback& playback = context.playback();
    const auto here = [&](const auto& thing) { return thing.file == file_ && thing.line == line; };
    const auto cpus = cpus_.find({file_, line});
    if (std::ranges::any_of(playback.notice().marks, here))
        ImGui::TableSetBgColor(ImGuiTableBgTarget_RowBg1,
                               mix(colour::panel, colour::vermilion, 0.55));
    else if (cpus != cpus_.end())
        ImGui::TableSetBgColor(ImGuiTableBgTarget_RowBg1, mix(colour::panel, colour::green, 0.4));

    ImGui::TableNextColumn();
    if (breakpointCell(
            std::ranges::any_of(playback.debugger.breakpoints(), [&](const lab::Breakpoint& point) {
                return here(point) && point.enabled;
            })))
        context.attempt([&] { playback.toggleBreakpoint(file_, line); });
    automation::mark(fmt::format("line {}", line));
    ImGui::SameLine(0, 0);
    labelRight(std::to_string(line), colour::faint);

    ImGui::TableNextColumn();
    if (const auto time = times_.find({file_, line}); time != times_.end()) {
        const lab::TimeParts& parts = time->second;
        Box bar = remainingSpace();
        bar.bottom = bar.top + ImGui::GetTextLineHeight();
        fill(bar.cutLeft(bar.width() * static_cast<float>(ratio(parts.total(), longestTime_))),
             colour::blue);
        labelRight(percentText(ratio(parts.total(), wholeTime_)));
        if (ImGui::IsItemHovered())
            tooltip(fmt::format(
                "{} of processor time: {} instructions, {} cache misses, {} waiting for the bus, "
                "{} waiting for locks",
                model::durationText(playback.debugger.machine().time.microseconds(parts.total())),
                percentText(ratio(parts.instructions, parts.total())),
                percentText(ratio(parts.misses, parts.total())),
                percentText(ratio(parts.busWaits, parts.total())),
                percentText(ratio(parts.lockWaits, parts.total()))));
    }
    ImGui::TableNextColumn();
    if (cpus != cpus_.end()) {
        const std::string list = lab::cpuList(cpus->second);
        label(widthOf(list, Font::Mono) <= ImGui::GetContentRegionAvail().x
                  ? list
                  : fmt::format("{} CPUs", std::popcount(cpus->second)));
        explain("On this line: CPU " + list);
    }
    ImGui::TableNextColumn();
    label(text);
}

void SourcePanel::draw(Context& context, const Box& box) {
    const model::Playback& playback = context.playback();
    const lab::DebugInfo& program = playback.debugger.debugInfo();
    const Panel panel(box, "Source",
                      "Green lines are being executed now. Time is each line's share of what all "
                      "lines have taken, without idling. Click a line for a breakpoint.");
    if (!program.lines.spans.empty())
        chooseFile(program.lines.files);
    if (const model::Notice& notice = playback.notice();
        notice.kind == model::Notice::Kind::Trouble) {
        ImGui::BeginChild(
            "trouble", {0, std::min(em(7), ImGui::CalcTextSize(notice.text.c_str(), nullptr, false,
                                                               ImGui::GetContentRegionAvail().x)
                                                   .y +
                                               em(0.3F))});
        paragraph(notice.text, colour::trouble);
        ImGui::EndChild();
    }
    if (program.lines.spans.empty())
        return paragraph("This program has no line numbers. Open its source to see it here; the "
                         "CPU view shows its code.",
                         colour::faint);
    if (std::exchange(textFile_, file_) != file_)
        readText(program);
    if (program.lines.files[file_].text.empty() && !text_.empty())
        labelFitted("A compiled program has line numbers, but no text.", colour::faint);
    const float textEms = std::max(static_cast<float>(longestLine_) * widthOf("m", Font::Mono),
                                   box.width() - em(13)) /
                          em();
    const UsingFont mono(Font::Mono);
    table(
        "source",
        {{"Line", 2.6F, "", true}, {"Time", 2.3F, "", true}, {"CPUs", 3.6F}, {"", textEms}},
        text_.size(),
        [&](std::size_t n) { drawLine(context, static_cast<std::uint32_t>(n + 1), text_[n]); },
        revealFrames_ > 0 ? revealed_ : std::nullopt);
    revealFrames_ = std::max(revealFrames_ - 1, 0);
}

} // namespace multimax::gui
