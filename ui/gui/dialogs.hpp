// Opening, saving, quitting and help: all that takes over the window for a moment.
#pragma once

#include "ui/gui/view.hpp"

#include <filesystem>

namespace multimax::gui {

class Dialogs {
public:
    explicit Dialogs(Context& context) : context_(context) {}

    void offerExamples() { kind_ = Kind::Examples; }
    void browse();
    void showHelp() { kind_ = Kind::Help; }
    void save();
    void saveAs();

    // These two ask first if there are unsaved edits.
    void open(const std::string& path);
    void quit();

    void draw();

    bool wantsQuit() const { return quit_; }
    std::string_view title() const; // empty if none is open

private:
    enum class Kind : std::uint8_t { None, Examples, Open, SaveAs, Overwrite, Unsaved, Help };
    struct Entry {
        std::string name;
        bool isFolder;
    };

    void protectEdits(std::function<void()> action);
    void proceed();
    void saveTo(const std::string& path, bool confirmed);
    void enter(const std::filesystem::path& folder);
    void cancelButton(const char* name = "Cancel");

    void drawExamples();
    void drawBrowser();
    void drawOverwrite();
    void drawUnsaved();
    void drawHelp();
    void drawComplaint();

    Context& context_;
    Kind kind_ = Kind::None;
    std::function<void()> pending_; // waits for the edits to be saved or given up
    std::filesystem::path folder_;
    std::vector<Entry> entries_;
    std::string typed_;
    std::string savePath_;
    bool quit_ = false;
};

} // namespace multimax::gui
