#pragma once

#include "ui/gui/model/workbench.hpp"
#include "ui/gui/platform/display.hpp"
#include "ui/gui/widgets/widgets.hpp"

namespace multimax::gui {

// What the parts of the window share.
struct Context {
    model::Workbench& bench;
    const Display& display;
    std::string view;
    unsigned cpu = 0;        // the one that the user has picked
    std::string complaint{}; // to be shown in a dialog
    bool wantsSave = false;

    // Turns an InputError into a complaint, and returns whether there was none.
    bool attempt(const std::function<void()>& action);

    // Compiles the edits, and runs them or shows their errors.
    void rerun();

    // Only for a view that needs one.
    model::Playback& playback() const { return *bench.playback(); }
};

class View {
public:
    virtual ~View() = default;
    virtual void draw(Context& context, Box area) = 0;
};

// Tells when to read the machine anew: after every change while it goes slowly, and at speed no
// more often than people can read.
class Refresh {
public:
    bool due(const Context& context);

private:
    std::optional<std::uint64_t> version_;
    double time_ = 0;
};

bool atSpeed(const Context& context);

// One for each file. The first five need a playback, and are made anew with each.
std::unique_ptr<View> makeMachineView();
std::unique_ptr<View> makeCachesView();
std::unique_ptr<View> makeBusView();
std::unique_ptr<View> makeSourceView();
std::unique_ptr<View> makeCpuView();
std::unique_ptr<View> makeConsoleView();
std::unique_ptr<View> makePaperView();
std::unique_ptr<View> makeEditView();
std::unique_ptr<View> makeSettingsView();

} // namespace multimax::gui
