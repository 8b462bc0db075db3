// One frame of the whole window: the menu, the toolbar, the chosen view and any dialog.
#pragma once

#include "ui/gui/dialogs.hpp"

#include <map>

namespace multimax::gui {

// Throws InputError unless there is such a view.
void requireView(const std::string& name);

class App {
public:
    App(model::Workbench& bench, Display& display, const std::string& view);

    // Lays the frame out, `elapsed` seconds after the last, and returns what to draw.
    const ImDrawData& frame(double elapsed);

    Dialogs& dialogs() { return dialogs_; }

private:
    void chooseScale();
    void handleKeys();
    void drawMenus();
    void drawView(const Box& area);
    void noteNewPlayback();

    Context context_;
    Dialogs dialogs_{context_};
    Display& display_;
    std::map<std::string_view, std::unique_ptr<View>> views_;
    unsigned generation_ = 0;
    int zoom_ = 0; // in tenths
    float textPixels_ = 0;
};

} // namespace multimax::gui
