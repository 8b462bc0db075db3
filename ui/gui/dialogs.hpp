// Opening, saving, quitting and help: all that takes over the window for a moment.
#pragma once

#include "ui/gui/spare_copy.hpp"
#include "ui/gui/views/view.hpp"
#include "ui/gui/widgets/text_field.hpp"

#include <filesystem>

namespace multimax::gui {

class Dialogs {
public:
    explicit Dialogs(Context& context) : context_(context), spareCopy_(context.bench.document) {}

    void offerExamples() { kind_ = Kind::Examples; }
    void browse();
    void showHelp() { kind_ = Kind::Help; }
    void save();
    void saveAs();

    // These ask first if there are unsaved edits.
    void create(const lab::Language& language);
    void open(const std::string& path);
    void quit();
    void quitForSystem(); // which may not wait for the answer, so a copy is kept until then

    void draw();

    bool wantsQuit() const { return quit_; }
    std::string_view title() const; // empty if none is open

private:
    enum class Kind : std::uint8_t {
        None,
        Examples,
        Open,
        SaveAs,
        Overwrite,
        Widen,
        Unsaved,
        Help
    };
    struct Entry {
        std::string name;
        bool isFolder;
    };

    void protectEdits(std::function<void()> action);
    void proceed();
    void saveTo(const std::string& path);
    void saveOverAnything();
    void saveInAnyEncoding();
    void enter(const std::filesystem::path& folder);
    void cancelButton(const char* name = "Cancel");

    void drawExamples();
    void drawBrowser();
    void drawOverwrite();
    void drawWiden();
    void drawUnsaved();
    void drawHelp();
    void drawComplaint();

    Context& context_;
    SpareCopy spareCopy_;
    Kind kind_ = Kind::None;
    std::function<void()> pending_; // waits for the edits to be saved or given up
    std::filesystem::path folder_;
    std::vector<Entry> entries_;
    TextLine typed_;
    std::string savePath_;
    bool quit_ = false;
};

} // namespace multimax::gui
