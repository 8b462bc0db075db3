#pragma once

#include "lab/console/console.hpp"
#include "ui/gui/model/playback.hpp"

namespace multimax::gui::model {

// The console of a machine of its own, with the latest of what it has printed.
class Shell {
public:
    static constexpr std::size_t mostBytes = 200'000;

    // Boots. Throws InputError.
    Shell(const Setup& setup, const std::vector<std::string>& includeFolders,
          const std::vector<std::string>& protectedFiles);

    // Works for about so many host seconds, if there is work.
    void update(double budget);

    // Up to date even without update(): a command such as `help` answers at once.
    const std::string& transcript();

    lab::console::Console console;

private:
    std::string transcript_;
};

} // namespace multimax::gui::model
