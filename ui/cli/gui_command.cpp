#include "support/files.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/shared_options.hpp"

#ifdef MULTIMAX_HAS_GUI
#include "ui/gui/gui.hpp"
#endif

#include <charconv>
#include <climits>

namespace multimax::cli {
namespace {

struct GuiCommand {
    std::string file;
    std::vector<std::string> includeFolders;
    SettingsOptions settings;
    unsigned processors = UINT_MAX;
    std::uint64_t seed = 0;
    bool exact = false;
    std::string input;
    std::string view;
    std::optional<double> atMilliseconds;
    std::string screenshot;
    std::string size;

    void declare(Options& options) {
        options.value("FILE", file, "",
                      "A program or example:NAME; with none, it offers the examples");
        options.value(
            "--view", view, "NAME",
            "machine (the default), caches, bus, source, cpu, console, paper, edit or settings");
        options.value("--at", atMilliseconds, "MS",
                      "Go this many simulated milliseconds into the program");
        options.value("--screenshot", screenshot, "PNG",
                      "Save a picture and exit; needs no display");
        options.value("--size", size, "WxH", "Of the window or picture, in pixels");
        options.value("-p,--processors", processors, "N", "From 1 to machine.cpus; default all");
        options.value("--input", input, "FILE", "The program's input; default none");
        options.value("-I", includeFolders, "DIR", "A folder where `use` and .include look");
        settings.declare(options);
        options.value("--seed", seed, "N",
                      "Perturb the timing to get another schedule; default 0, none");
        options.flag("--exact", exact, "Changes nothing: the window always steps exactly");
    }

#ifdef MULTIMAX_HAS_GUI
    gui::Launch launch() const {
        gui::Launch result;
        result.offerExamples = file.empty() && view.empty() && !atMilliseconds;
        if (!view.empty())
            result.view = view;
        if (atMilliseconds) {
            if (std::isnan(*atMilliseconds) || *atMilliseconds < 0 ||
                *atMilliseconds > lab::longestRunSeconds * 1e3)
                throw InputError("--at takes a time from 0 to 1000000000 milliseconds");
            result.atMicroseconds = *atMilliseconds * 1e3;
        }
        if (!size.empty()) {
            const char* end = size.data() + size.size();
            const char* cross = std::from_chars(size.data(), end, result.width).ptr;
            if (*cross != 'x' || std::from_chars(cross + 1, end, result.height).ptr != end ||
                result.width < 800 || result.width > 7680 || result.height < 450 ||
                result.height > 4320)
                throw InputError("--size takes WIDTHxHEIGHT, from 800x450 to 7680x4320, not '" +
                                 size + "'");
        }
        return result;
    }

    ExitStatus execute() const {
        const gui::Launch wanted = launch();
        gui::model::Setup setup{settings.resolve(), processors, seed,
                                input.empty() ? "" : readFile(input)};
        if (processors == UINT_MAX)
            setup.processors = setup.settings.hardware.cpus;
        gui::model::Workbench bench(file.empty() ? "example:primes" : file, std::move(setup),
                                    includeFolders);
        if (screenshot.empty()) {
            gui::showWindow(bench, wanted);
            return ExitStatus::Done;
        }
        std::vector<std::string> filesRead = settings.files;
        filesRead.insert(filesRead.end(), {file, input});
        if (const gui::model::Playback* playback = bench.playback())
            filesRead.insert(filesRead.end(), playback->program->files.begin(),
                             playback->program->files.end());
        requireDistinct({screenshot}, filesRead);
        requireWritable(screenshot);
        gui::saveScreenshot(bench, wanted, screenshot);
        return ExitStatus::Done;
    }
#else
    static ExitStatus execute() {
        throw InputError(
            "this multimax was built without the window; configure it with -DMULTIMAX_GUI=ON");
    }
#endif
};

} // namespace

void addGuiCommand(CommandLine& commands) {
    commands.add<GuiCommand>("gui", "Watch the CPUs, caches and bus in a window");
}

} // namespace multimax::cli
