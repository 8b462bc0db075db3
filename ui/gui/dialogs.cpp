#include "ui/gui/dialogs.hpp"

#include "ui/gui/platform/keyboard.hpp"
#include "ui/gui/widgets/automation.hpp"

#include <fmt/core.h>

namespace multimax::gui {

namespace fs = std::filesystem;

std::string_view Dialogs::title() const {
    constexpr std::array<std::string_view, 8> titles{"",
                                                     "Pick a program",
                                                     "Open a file",
                                                     "Save as",
                                                     "Replace the file?",
                                                     "Change the encoding?",
                                                     "Unsaved edits",
                                                     "Help"};
    return context_.complaint.empty() ? titles.at(static_cast<std::size_t>(kind_))
                                      : "That did not work";
}

void Dialogs::enter(const fs::path& folder) {
    std::error_code error;
    folder_ = fs::weakly_canonical(fs::absolute(folder, error), error);
    entries_ = {{"..", true}};
    for (fs::directory_iterator entry(folder_, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        std::error_code ignored;
        if (std::string name = entry->path().filename(); !name.starts_with('.'))
            entries_.push_back({std::move(name), entry->is_directory(ignored)});
    }
    std::sort(entries_.begin() + 1, entries_.end(), [](const Entry& one, const Entry& other) {
        return std::tie(other.isFolder, one.name) < std::tie(one.isFolder, other.name);
    });
}

void Dialogs::browse() {
    const model::Document& document = context_.bench.document;
    enter(document.hasFile() ? fs::path(document.name()).parent_path() / "." : fs::path("."));
    typed_.set("");
    kind_ = Kind::Open;
}

void Dialogs::saveAs() {
    if (!context_.bench.document.isSource())
        return;
    browse();
    typed_.set(context_.bench.document.shortName());
    kind_ = Kind::SaveAs;
}

void Dialogs::save() {
    if (!context_.bench.document.hasFile())
        saveAs();
    else if (context_.bench.document.isSource())
        saveTo(context_.bench.document.name());
}

void Dialogs::saveTo(const std::string& path) {
    savePath_ = path;
    if (context_.bench.document.wouldOverwrite(path))
        kind_ = Kind::Overwrite;
    else
        saveOverAnything();
}

void Dialogs::saveOverAnything() {
    if (context_.bench.document.lackingCharacter().empty())
        saveInAnyEncoding();
    else
        kind_ = Kind::Widen;
}

// After a failure, the user can choose another place, and what was waiting still waits.
void Dialogs::saveInAnyEncoding() {
    if (context_.attempt([&] { context_.bench.document.save(savePath_); }))
        proceed();
    else if (kind_ != Kind::SaveAs)
        saveAs();
}

void Dialogs::protectEdits(std::function<void()> action) {
    pending_ = std::move(action);
    if (context_.bench.document.modified())
        kind_ = Kind::Unsaved;
    else
        proceed();
}

void Dialogs::proceed() {
    kind_ = Kind::None;
    spareCopy_.remove();
    if (const std::function<void()> action = std::exchange(pending_, {}))
        action();
}

void Dialogs::create(const lab::Language& language) {
    protectEdits([this, &language] {
        context_.bench.create(language);
        context_.view = "edit";
    });
}

void Dialogs::open(const std::string& path) {
    protectEdits([this, path] {
        if (!context_.attempt([&] { context_.bench.open(path); }))
            return;
        if (context_.bench.playback() == nullptr)
            context_.view = "edit";
    });
}

void Dialogs::quit() {
    protectEdits([this] { quit_ = true; });
}

void Dialogs::quitForSystem() {
    spareCopy_.write();
    quit();
}

void Dialogs::cancelButton(const char* name) {
    if (button(name) || pressed(Key::Escape)) {
        kind_ = Kind::None;
        pending_ = {};
        spareCopy_.remove();
    }
}

void Dialogs::drawExamples() {
    const lab::Language& usual = *lab::languages().front();
    const auto isUsual = [&](const EmbeddedFile& file) {
        return lab::kindOfFile(file.name, file.contents).language == &usual;
    };
    std::string others;
    for (const lab::Language* language : lab::languages().subspan(1))
        others += fmt::format("; those that end in {} are in {}",
                              language->sourceExtensions.front(), language->name);
    paragraph(fmt::format(
        "This is the Encore Multimax of the 1980s: many CPUs, each with a cache, that share "
        "one memory over one bus. Pick a program, and then press Run. Most are in the parallel "
        "language {}{}.",
        usual.name, others));
    ImGui::BeginChild("examples", {0, -ImGui::GetFrameHeightWithSpacing()});
    const float height = std::max(em(1.1F), std::floor(ImGui::GetWindowHeight() /
                                                       static_cast<float>(lab::examples().size())) -
                                                ImGui::GetStyle().ItemSpacing.y);
    std::vector examples(lab::examples().begin(), lab::examples().end());
    std::stable_partition(examples.begin(), examples.end(), isUsual);
    for (const EmbeddedFile& example : examples) {
        const std::string name(example.name);
        Box row = remainingSpace();
        row.bottom = row.top + height;
        const bool current =
            context_.bench.document.name() == std::string(lab::examplePrefix) + name;
        if (ImGui::Selectable(("##" + name).c_str(), current, ImGuiSelectableFlags_DontClosePopups,
                              {0, height}))
            open(std::string(lab::examplePrefix) + name);
        automation::mark(name);
        row.left += em(0.4F);
        write(row.cutLeft(em(10.5F)), isUsual(example) ? name.substr(0, name.rfind('.')) : name,
              colour::text, Font::Bold, 0);
        write(row, model::summaryOf(example), colour::text, Font::Body, 0);
    }
    ImGui::EndChild();
    if (button("New program", fmt::format("An empty {} program (Ctrl+N)", usual.name)))
        create(usual);
    ImGui::SameLine();
    if (button("Open a file…", "You can also drop a file on the window."))
        browse();
    ImGui::SameLine();
    cancelButton("Close");
}

void Dialogs::drawBrowser() {
    labelFitted(folder_.string(), colour::faint);
    bool accepted = false;
    ImGui::BeginChild("files", {0, -2 * ImGui::GetFrameHeightWithSpacing()}, true);
    for (const Entry& entry : entries_) {
        const ImVec2 at = ImGui::GetCursorPos();
        if (ImGui::Selectable(
                fmt::format("##{}", &entry - entries_.data()).c_str(), entry.name == typed_.text(),
                ImGuiSelectableFlags_DontClosePopups | ImGuiSelectableFlags_AllowDoubleClick)) {
            if (entry.isFolder) {
                enter(folder_ / entry.name);
                break;
            }
            typed_.set(entry.name);
            accepted = ImGui::IsMouseDoubleClicked(0);
        }
        ImGui::SetCursorPos(at);
        label(entry.name + (entry.isFolder ? "/" : ""),
              entry.isFolder ? colour::sky : colour::text);
    }
    ImGui::EndChild();
    for (const KeyEvent& event : keyEvents())
        typed_.take(event);
    accepted |= pressed(Key::Enter);
    typed_.draw("file name", ImGui::GetContentRegionAvail().x, true, "a file's name or path");
    accepted |= button(kind_ == Kind::Open ? "Open" : "Save here", "", !typed_.text().empty());
    ImGui::SameLine();
    cancelButton();
    if (!accepted || typed_.text().empty())
        return;
    const fs::path path = folder_ / typed_.text();
    if (std::error_code ignored; fs::is_directory(path, ignored)) {
        enter(path);
        typed_.set(kind_ == Kind::SaveAs ? context_.bench.document.shortName() : "");
    } else if (kind_ == Kind::Open) {
        open(path);
    } else {
        saveTo(path);
    }
}

void Dialogs::drawOverwrite() {
    paragraph(savePath_ + (savePath_ == context_.bench.document.name()
                               ? " has changed on disk since it was opened."
                               : " exists already."));
    if (button("Replace"))
        saveOverAnything();
    ImGui::SameLine();
    if (button("Save under another name"))
        saveAs();
    ImGui::SameLine();
    cancelButton();
}

void Dialogs::drawWiden() {
    const model::Document& document = context_.bench.document;
    const std::string_view character = document.lackingCharacter();
    paragraph(fmt::format("{} is in {}, which has no '{}' (U+{:04X}). UTF-8 has every character.",
                          document.shortName(), nameOf(document.format().encoding), character,
                          static_cast<std::uint32_t>(codeOf(character))));
    if (button("Save as UTF-8"))
        saveInAnyEncoding();
    ImGui::SameLine();
    cancelButton();
}

void Dialogs::drawUnsaved() {
    paragraph("Your edits to " + context_.bench.document.shortName() + " have not been saved.");
    if (!spareCopy_.path().empty())
        paragraph("Until you answer, a copy is kept in " + spareCopy_.path() + ".", colour::faint);
    if (button("Save them"))
        save();
    ImGui::SameLine();
    if (button("Discard them"))
        proceed();
    ImGui::SameLine();
    cancelButton();
}

void Dialogs::drawHelp() {
    constexpr std::pair<const char*, const char*> keys[] = {
        {"Space", "Run or pause"},
        {"R", "Reset to the program's start"},
        {"I, B, C",
         "Step one instruction, bus transaction or communication; with Shift, backwards"},
        {"[  ]", "Slower, faster"},
        {"←  →", "Back and forth in time"},
        {",  .", "One processor fewer, one more"},
        {"Ctrl+1 to 9", "The views"},
        {"F5", "Compile the edits and run them"},
        {"Ctrl+N, O, S, Q", "New, open, save, quit"},
        {"Ctrl+F, F3", "In the editor: find, and find the next; with Shift, the one before"},
        {"Ctrl+Z, Y", "In the editor: undo, redo"},
        {"Ctrl and +, −, 0", "Larger, smaller and normal text"}};
    paragraph("Each CPU reads through its own cache. Every write goes over the Nanobus to memory, "
              "and the other caches, which watch the bus, "
              "drop their copies of that line. To see it happen, run for a moment, then drag Speed "
              "to the far left. "
              "Rest the pointer on anything to have it explained.");
    ImGui::Separator();
    for (const auto& [key, meaning] : keys) {
        label(key, colour::sky);
        ImGui::SameLine(em(9));
        label(meaning);
    }
    cancelButton("Close");
}

void Dialogs::drawComplaint() {
    paragraph(context_.complaint);
    if (button("OK") || pressed(Key::Escape))
        context_.complaint.clear();
}

void Dialogs::draw() {
    const bool shown = !title().empty();
    if (shown && !ImGui::IsPopupOpen("###dialog"))
        ImGui::OpenPopup("###dialog");
    const bool complains = !context_.complaint.empty();
    const bool large = !complains && kind_ >= Kind::Examples && kind_ <= Kind::SaveAs;
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    if (!ImGui::IsPopupOpen("###dialog"))
        return;
    ImGui::SetNextWindowPos({screen.x / 2, screen.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize(
        {std::min(screen.x - em(2), em(!complains && kind_ == Kind::Examples ? 68
                                       : large || kind_ == Kind::Help        ? 50
                                                                             : 32)),
         large ? std::min(screen.y - em(2), em(40)) : 0});
    if (!ImGui::BeginPopupModal((std::string(title()) + "###dialog").c_str(), nullptr,
                                ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove))
        return;
    if (complains) {
        drawComplaint();
    } else {
        switch (kind_) {
        case Kind::None: break;
        case Kind::Examples: drawExamples(); break;
        case Kind::Open:
        case Kind::SaveAs: drawBrowser(); break;
        case Kind::Overwrite: drawOverwrite(); break;
        case Kind::Widen: drawWiden(); break;
        case Kind::Unsaved: drawUnsaved(); break;
        case Kind::Help: drawHelp(); break;
        }
    }
    if (title().empty())
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
}

} // namespace multimax::gui
