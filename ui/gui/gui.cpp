#include "ui/gui/gui.hpp"

#include "ui/gui/app.hpp"
#include "ui/gui/platform/input.hpp"

#include <csignal>

namespace multimax::gui {
namespace {

// ImGui sizes tables, dialogs and scroll bars from what the frame before put in them.
constexpr int framesToSettle = 4;

// With no time given, a picture is taken when there is something to see.
void goToLivelyMoment(model::Playback& playback) {
    double wanted = 50'000;
    playback.seek(wanted);
    playback.settle();
    // An assembly program's time includes its forks, during which the bus is quiet.
    while (!playback.debugger.debugInfo().language.hasTasks && !playback.ended() && wanted < 2e6 &&
           playback.recorder.transactions().next() < 5000) {
        playback.seek(wanted += 5000);
        playback.settle();
    }
    const double programUs = playback.debugger.run().statistics().programUs();
    if (programUs < wanted - 1 && playback.notice().kind != model::Notice::Kind::Trouble)
        playback.seek(programUs / 2);
}

} // namespace

void showWindow(model::Workbench& bench, const Launch& launch) {
    using HostClock = std::chrono::steady_clock;
    const auto secondsSince = [](HostClock::time_point then) {
        return std::chrono::duration<double>(HostClock::now() - then).count();
    };
    requireView(launch.view);
    Display display(Display::Kind::Window, launch.width, launch.height);
    Input input;
    // SDL turns SIGINT and SIGTERM into requests to quit, and a closed terminal is one too.
    if (std::signal(SIGHUP, [](int) { std::raise(SIGTERM); }) == SIG_IGN)
        std::signal(SIGHUP, SIG_IGN);
    App app(bench, display, launch.view);
    if (launch.offerExamples)
        app.dialogs().offerExamples();
    if (launch.atMicroseconds && bench.playback() != nullptr)
        bench.playback()->seek(*launch.atMicroseconds);

    constexpr double frameSeconds = 1.0 / 60;
    int framesOwed = framesToSettle;
    double drawingSeconds = 0;
    for (HostClock::time_point last = HostClock::now(); !app.dialogs().wantsQuit();) {
        const bool wasBusy = bench.busy();
        const bool ticking = bench.background.running();
        const double wait = wasBusy || framesOwed > 0 ? frameSeconds - secondsSince(last)
                            : ticking                 ? 0.1
                                                      : 0.5;
        const Events events = input.takeEvents(static_cast<int>(1e3 * wait));
        if (events.quit)
            app.dialogs().quitForSystem();
        if (!events.droppedFile.empty())
            app.dialogs().open(events.droppedFile);
        // At rest nothing is drawn.
        if (events.any || wasBusy || glyphsAreMissing() || ImGui::IsAnyMouseDown() ||
            (ticking && !bench.background.running()))
            framesOwed = framesToSettle;
        else if (framesOwed == 0 && !ticking)
            continue;
        framesOwed = std::max(framesOwed - 1, 0);

        const double elapsed = secondsSince(std::exchange(last, HostClock::now()));
        // Where drawing is slow, the machine still gets a fair share of the time.
        if (wasBusy)
            bench.update(std::min(elapsed, 0.25), std::clamp(2 * drawingSeconds, 0.02, 0.05));
        const HostClock::time_point drawing = HostClock::now();
        display.draw(app.frame(elapsed));
        drawingSeconds = secondsSince(drawing);
    }
}

void saveScreenshot(model::Workbench& bench, const Launch& launch, const std::string& path) {
    requireView(launch.view);
    if (bench.playback() == nullptr && launch.view != "edit")
        throw SourceError(bench.diagnostics());
    Display display(Display::Kind::Picture, launch.width, launch.height);
    App app(bench, display, launch.view);
    if (launch.offerExamples)
        app.dialogs().offerExamples();
    if (model::Playback* playback = bench.playback()) {
        if (launch.atMicroseconds)
            playback->seek(*launch.atMicroseconds);
        else if (!launch.offerExamples)
            goToLivelyMoment(*playback);
        playback->settle();
    }
    for (int n = 0; n < framesToSettle || glyphsAreMissing(); ++n) {
        app.frame(1);
        bench.background.table.wait();
        bench.background.speedup.wait();
    }
    display.draw(app.frame(1));
    display.savePng(path);
}

} // namespace multimax::gui
