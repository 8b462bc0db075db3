// The window, as the command line sees it.
#pragma once

#include "ui/gui/model/workbench.hpp"

namespace multimax::gui {

struct Launch {
    std::string view = "machine";
    std::optional<double> atMicroseconds;
    bool offerExamples = false;
    int width = 0; // both 0 for the default
    int height = 0;
};

// These throw InputError: for a view that does not exist, for want of a display or of SDL2, or
// for a file that cannot be written.
void showWindow(model::Workbench& bench, const Launch& launch);
void saveScreenshot(model::Workbench& bench, const Launch& launch, const std::string& path);

} // namespace multimax::gui
