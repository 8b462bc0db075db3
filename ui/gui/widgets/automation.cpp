#include "ui/gui/widgets/automation.hpp"

#include "support/files.hpp"
#include "ui/gui/platform/fonts.hpp"
#include "ui/gui/platform/keyboard.hpp"

#include <nlohmann/json.hpp>

#include <cstdio>

namespace multimax::gui::automation {
namespace {

const char* statePath() {
    static const char* const path = std::getenv("MULTIMAX_GUI_STATE");
    return path;
}

nlohmann::json& controls() {
    static nlohmann::json places;
    return places;
}

} // namespace

void mark(std::string_view name, ImVec2 point) {
    if (statePath() != nullptr)
        controls()[std::string(name)] = {static_cast<int>(point.x), static_cast<int>(point.y)};
}

void mark(std::string_view name) {
    const ImVec2 from = ImGui::GetItemRectMin();
    const ImVec2 to = ImGui::GetItemRectMax();
    if (ImGui::IsItemVisible())
        mark(name, {(from.x + to.x) / 2, (from.y + to.y) / 2});
}

void publish(model::Workbench& bench, std::string_view view, std::string_view dialog) {
    if (statePath() == nullptr)
        return;
    const ImGuiIO& io = ImGui::GetIO();
    nlohmann::json state{{"frame", ImGui::GetFrameCount()},
                         {"pointer", {io.MousePos.x, io.MousePos.y}},
                         {"typing", keyboardIsClaimed()},
                         {"controls", std::exchange(controls(), {})},
                         {"view", view},
                         {"dialog", dialog},
                         {"program", bench.document.shortName()},
                         {"modified", bench.document.modified()},
                         {"errors", bench.count(Severity::Error)},
                         {"warnings", bench.count(Severity::Warning)},
                         {"speed", model::speeds.at(bench.pace.speed).name},
                         {"seed", bench.setup().seed},
                         {"input", bench.setup().input},
                         {"text_pixels", em()},
                         {"processors", bench.setup().processors},
                         {"cache_kbytes", bench.setup().settings.hardware.cacheKbytes}};
    if (const model::Playback* playback = bench.playback()) {
        const lab::Statistics statistics = playback->debugger.run().statistics();
        state.update({{"paused", playback->mode() == model::Playback::Mode::Paused},
                      {"time_us", playback->time()},
                      {"program_us", statistics.programUs()},
                      {"steps", playback->debugger.now().steps},
                      {"transactions", playback->recorder.transactions().next()},
                      {"communications", statistics.tasks().communications},
                      {"notice", playback->notice().text},
                      {"output", playback->debugger.output()}});
    }
    if (const model::TextEditor& editor = bench.document.editor; view == "edit")
        state.update({{"anchor", editor.selection().anchor}, {"caret", editor.selection().caret}});
    if (view == "console")
        state["console"] = bench.shell().transcript();
    // A reader never sees half a file.
    const std::string draft = std::string(statePath()) + ".new";
    writeFile(draft, state.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    std::rename(draft.c_str(), statePath());
}

} // namespace multimax::gui::automation
