#include "ui/gui/app.hpp"

#include "ui/gui/platform/keyboard.hpp"
#include "ui/gui/toolbar.hpp"
#include "ui/gui/widgets/automation.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

struct ViewEntry {
    std::string_view name;
    const char* title;
    std::unique_ptr<View> (*make)();
    bool needsPlayback;
    const char* help;
};

constexpr ViewEntry viewEntries[] = {
    {"machine", "Machine", makeMachineView, true, "The CPUs, their caches, the bus and the memory"},
    {"caches", "Caches", makeCachesView, true, "Hits, misses and invalidations, line by line"},
    {"bus", "Bus", makeBusView, true, "Each transaction, on a timeline and in a log"},
    {"source", "Source", makeSourceView, true,
     "Where each CPU is in the text; agents, channels and variables"},
    {"cpu", "CPU", makeCpuView, true, "Registers, code and memory"},
    {"console", "Console", makeConsoleView, false, "The boot messages, and a prompt to type at"},
    {"paper", "Paper", makePaperView, false,
     "The 1989 paper's times beside ours, and this program's speed-up"},
    {"edit", "Edit", makeEditView, false, "Change the program and run it again"},
    {"settings", "Settings", makeSettingsView, false,
     "Change the machine, the kernel or the program's input"},
};

const ViewEntry& entryFor(const std::string& name) {
    std::string names;
    for (const ViewEntry& entry : viewEntries) {
        if (entry.name == (name == "joyce" ? "source" : name)) // its name in the first release
            return entry;
        names += fmt::format("{}{}", names.empty() ? "" : ", ", entry.name);
    }
    throw InputError(fmt::format("there is no view '{}'; the views are {}", name, names));
}

// Some layouts need Shift for a digit or a sign.
bool pressedWithControl(Key key) {
    return pressed(key, Modifiers::Control) || pressed(key, Modifiers::ControlShift);
}

} // namespace

void requireView(const std::string& name) {
    entryFor(name);
}

App::App(model::Workbench& bench, Display& display, const std::string& view)
    : context_{bench, display,
               bench.playback() == nullptr && entryFor(view).needsPlayback
                   ? "edit"
                   : std::string(entryFor(view).name)},
      display_(display) {}

// A larger window gets larger text, but less than in proportion, and so shows more too.
void App::chooseScale() {
    const ImVec2 size = ImGui::GetIO().DisplaySize;
    const float fit = std::min(size.x / 1280, size.y / 720);
    const float pixels = std::round(std::max(9.0F, 16 * std::min(fit, 0.3F + 0.7F * fit) *
                                                       (1 + 0.1F * static_cast<float>(zoom_))));
    if (pixels == textPixels_ && !glyphsAreMissing())
        return;
    textPixels_ = pixels;
    applyTheme(pixels);
    display_.uploadFonts();
}

void App::handleKeys() {
    if (!dialogs_.title().empty())
        return;
    for (std::size_t n = 0; n < std::size(viewEntries); ++n)
        if (pressedWithControl(static_cast<Key>('1' + n)))
            context_.view = viewEntries[n].name;
    if (pressed(Key::N, Modifiers::Control))
        dialogs_.create(*lab::languages().front());
    if (pressed(Key::O, Modifiers::Control))
        dialogs_.offerExamples();
    if (pressed(Key::S, Modifiers::Control) || std::exchange(context_.wantsSave, false))
        dialogs_.save();
    if (pressed(Key::Q, Modifiers::Control))
        dialogs_.quit();
    if (pressed(Key::F1))
        dialogs_.showHelp();
    if (pressed(Key::F5))
        context_.rerun();
    if (pressedWithControl(Key::Equals) || pressedWithControl(Key::Plus))
        ++zoom_;
    if (pressed(Key::Minus, Modifiers::Control))
        --zoom_;
    if (pressedWithControl(Key::Digit0))
        zoom_ = 0;
}

void App::drawMenus() {
    if (!ImGui::BeginMenuBar())
        return;
    const bool isSource = context_.bench.document.isSource();
    if (ImGui::BeginMenu("File")) {
        for (const lab::Language* language : lab::languages())
            if (ImGui::MenuItem(fmt::format("New {} program", language->name).c_str(),
                                language == lab::languages().front() ? "Ctrl+N" : nullptr))
                dialogs_.create(*language);
        if (ImGui::MenuItem("Open an example…", "Ctrl+O"))
            dialogs_.offerExamples();
        if (ImGui::MenuItem("Open a file…"))
            dialogs_.browse();
        if (ImGui::MenuItem("Save", "Ctrl+S", false, isSource))
            dialogs_.save();
        if (ImGui::MenuItem("Save as…", nullptr, false, isSource))
            dialogs_.saveAs();
        if (ImGui::MenuItem("Quit", "Ctrl+Q"))
            dialogs_.quit();
        ImGui::EndMenu();
    }
    if (ImGui::BeginMenu("Text size")) {
        zoom_ += ImGui::MenuItem("Larger", "Ctrl and +") ? 1 : 0;
        zoom_ -= ImGui::MenuItem("Smaller", "Ctrl and −") ? 1 : 0;
        if (ImGui::MenuItem("Normal", "Ctrl+0"))
            zoom_ = 0;
        ImGui::EndMenu();
    }
    zoom_ = std::clamp(zoom_, -3, 4);
    if (ImGui::MenuItem("Help"))
        dialogs_.showHelp();
    ImGui::Dummy({em(1), 0});
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {1, 0});
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.9F), ImGui::GetStyle().FramePadding.y});
    for (const ViewEntry& entry : viewEntries)
        if (choice(entry.title, entry.name == context_.view,
                   fmt::format("{} (Ctrl+{})", entry.help, &entry - viewEntries + 1)))
            context_.view = entry.name;
    ImGui::PopStyleVar(2);
    ImGui::EndMenuBar();
}

void App::noteNewPlayback() {
    if (std::exchange(generation_, context_.bench.generation()) == context_.bench.generation())
        return;
    for (const ViewEntry& entry : viewEntries)
        if (entry.needsPlayback)
            views_.erase(entry.name);
    context_.cpu = std::min(context_.cpu, context_.bench.setup().settings.hardware.cpus - 1);
}

void App::drawView(const Box& area) {
    noteNewPlayback();
    const ViewEntry& entry = entryFor(context_.view);
    if (entry.needsPlayback && context_.bench.playback() == nullptr) {
        const Panel panel(area, "Nothing is running", "");
        paragraph(context_.bench.diagnostics().empty()
                      ? "Write a program in the Edit view, then press F5."
                      : "The program has errors. The Edit view shows them.");
        return;
    }
    std::unique_ptr<View>& view = views_[entry.name];
    if (!view)
        view = entry.make();
    ImGui::PushID(entry.title);
    view->draw(context_, area);
    ImGui::PopID();
}

const ImDrawData& App::frame(double elapsed) {
    ImGuiIO& io = ImGui::GetIO();
    io.DisplaySize = display_.size();
    io.DeltaTime = std::max(static_cast<float>(elapsed), 1e-4F);
    chooseScale();
    const model::Document& document = context_.bench.document;
    display_.setTitle(
        fmt::format("{}{} - Multimax", document.shortName(), document.modified() ? " *" : ""));

    ImGui::NewFrame();
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize(io.DisplaySize);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 0);
    ImGui::Begin("Multimax", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_MenuBar | ImGuiWindowFlags_NoScrollWithMouse |
                     ImGuiWindowFlags_NoBringToFrontOnFocus);
    ImGui::PopStyleVar();
    handleKeys();
    drawMenus();
    if (drawToolbar(context_))
        dialogs_.offerExamples();
    Box area = remainingSpace();
    drawStatusLine(context_, area.cutBottom(em(1.1F), em(0.3F)));
    drawView(area);
    dialogs_.draw();
    ImGui::End();
    ImGui::Render();
    automation::publish(context_.bench, context_.view, dialogs_.title());
    return *ImGui::GetDrawData();
}

} // namespace multimax::gui
