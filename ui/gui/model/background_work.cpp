#include "ui/gui/model/background_work.hpp"

namespace multimax::gui::model {

void BackgroundWork::measureTable(const Setup& setup) {
    lab::RunRequest request;
    request.settings = setup.settings;
    request.options.seed = setup.seed;
    table.start([request](const lab::Parallelism& parallelism) {
        return lab::table1::measure(request, parallelism);
    });
}

void BackgroundWork::measureSpeedup(const std::shared_ptr<const lab::GuestProgram>& program,
                                    const Setup& setup) {
    lab::SweepRequest request{setup.request(), {}, {}};
    request.common.maxSeconds = longestSeconds;
    const unsigned cpus = setup.settings.hardware.cpus;
    // The points thin out towards the top, where the runs cost the host most.
    for (unsigned p = 1; p < cpus; p += p < 4 ? 1 : p < 18 ? 2 : 2 * (p / 6))
        request.processors.push_back(p);
    request.processors.push_back(cpus);
    speedup.start([program, request](const lab::Parallelism& parallelism) {
        return runSweep(*program, request, parallelism);
    });
}

} // namespace multimax::gui::model
