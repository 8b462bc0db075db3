#include "ui/gui/views/view.hpp"

namespace multimax::gui {

bool Context::attempt(const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const InputError& error) {
        complaint = error.what();
    } catch (const std::bad_alloc&) {
        complaint = "The host is out of memory.";
    }
    return false;
}

void Context::rerun() {
    attempt([&] {
        if (!bench.rebuild()) {
            view = "edit";
            return;
        }
        bench.playback()->run();
        if (view == "edit")
            view = "machine";
    });
}

bool atSpeed(const Context& context) {
    const model::Playback* playback = context.bench.playback();
    return playback != nullptr && playback->mode() == model::Playback::Mode::Running &&
           !model::speeds.at(context.bench.pace.speed).slowMotion();
}

bool Refresh::due(const Context& context) {
    constexpr double leastSecondsApart = 0.2;
    const model::Playback& playback = context.playback();
    const bool hurried = atSpeed(context) || playback.mode() == model::Playback::Mode::Seeking;
    if (version_ == playback.version() ||
        (version_ && hurried && ImGui::GetTime() < time_ + leastSecondsApart))
        return false;
    version_ = playback.version();
    time_ = ImGui::GetTime();
    return true;
}

} // namespace multimax::gui
