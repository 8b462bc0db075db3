#include "ui/gui/model/shell.hpp"

namespace multimax::gui::model {

Shell::Shell(const Setup& setup, const std::vector<std::string>& includeFolders,
             const std::vector<std::string>& protectedFiles)
    : console({setup.settings, {.seed = setup.seed}, std::nullopt, includeFolders, protectedFiles}),
      transcript_(console.takeOutput()) {}

void Shell::update(double budget) {
    constexpr double stepMicroseconds = 1000;
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(budget);
    while (console.hasWork() && console.advance(stepMicroseconds) &&
           std::chrono::steady_clock::now() < deadline) {
    }
    transcript();
}

const std::string& Shell::transcript() {
    transcript_ += console.takeOutput();
    if (transcript_.size() > mostBytes)
        transcript_.erase(0, transcript_.size() - mostBytes / 2);
    return transcript_;
}

} // namespace multimax::gui::model
