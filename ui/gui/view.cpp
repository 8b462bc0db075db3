#include "ui/gui/view.hpp"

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
        bench.session()->run();
        if (view == "edit")
            view = "machine";
    });
}

bool atSpeed(const Context& context) {
    const live::Session* session = context.bench.session();
    return session != nullptr && session->mode() == live::Session::Mode::Running &&
           !live::speeds.at(context.bench.pace.speed).slowMotion();
}

bool Refresh::due(const Context& context) {
    constexpr double leastSecondsApart = 0.2;
    const live::Session& session = context.session();
    const bool hurried = atSpeed(context) || session.mode() == live::Session::Mode::Seeking;
    if (version_ == session.version() ||
        (version_ && hurried && ImGui::GetTime() < time_ + leastSecondsApart))
        return false;
    version_ = session.version();
    time_ = ImGui::GetTime();
    return true;
}

} // namespace multimax::gui
