#include "lab/console/listings.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace multimax::lab::console {
namespace {

std::string inColumns(std::vector<std::string> names) {
    constexpr std::size_t screenWidth = 80, gap = 2;
    std::ranges::sort(names);
    std::size_t width = gap;
    for (std::string& name : names) {
        std::ranges::replace_if(
            name, [](unsigned char byte) { return byte < ' '; }, '?');
        width = std::max(width, name.size() + gap);
    }
    const std::size_t columns = std::max<std::size_t>(1, screenWidth / width);
    const std::size_t rows = (names.size() + columns - 1) / columns;
    std::string text;
    for (std::size_t row = 0; row < rows; ++row)
        for (std::size_t n = row; n < names.size(); n += rows)
            text +=
                n + rows < names.size() ? fmt::format("{:<{}}", names[n], width) : names[n] + '\n';
    return text;
}

std::string roleOf(const umax::Process& process, const ActiveJob& active) {
    if (process.numberInJob == 0)
        return active.command.text;
    return active.program.language().hasTasks
               ? fmt::format("  processor {}", process.numberInJob - 1)
               : fmt::format("  child {}", process.numberInJob);
}

} // namespace

std::string processListing(const Computer& computer, const std::list<ActiveJob>& jobs) {
    constexpr std::string_view row = "{:>4} {:>5} {:>6} {:>4}  {:<8} {}\n";
    constexpr std::array states = {"ready", "running", "waiting", "ended"};
    std::string text = fmt::format(row, "JOB", "PID", "PARENT", "CPU", "STATE", "COMMAND");
    for (const ActiveJob& active : jobs)
        for (const auto& [id, process] : computer.system.processes()) {
            if (process.job.get() != &active.job->processes())
                continue;
            const bool running = process.state == umax::Process::State::Running;
            text += fmt::format(row, fmt::format("%{}", active.number), id,
                                process.parent != 0 ? std::to_string(process.parent) : "-",
                                running ? std::to_string(process.cpu) : "-",
                                states.at(static_cast<std::size_t>(process.state)),
                                roleOf(process, active));
        }
    return text;
}

std::string fileListing(const std::string& path) {
    namespace fs = std::filesystem;
    std::vector<std::string> names;
    if (path == examplePrefix) {
        for (const EmbeddedFile& example : examples())
            names.push_back(fmt::format("{}{}", examplePrefix, example.name));
        return inColumns(names);
    }
    if (path.starts_with(examplePrefix))
        return ProgramFile(path).name + '\n';
    std::error_code error;
    if (fs::exists(path, error) && !fs::is_directory(path, error))
        return path + '\n';
    for (fs::directory_iterator entry(path, error), end; !error && entry != end;
         entry.increment(error)) {
        std::error_code ignored;
        const std::string name = entry->path().filename();
        if (!name.starts_with('.'))
            names.push_back(name + (entry->is_directory(ignored) ? "/" : ""));
    }
    if (error)
        throw InputError(fmt::format("cannot list {}: {}", path, error.message()));
    return inColumns(names);
}

std::string timeReport(const Statistics& statistics, bool hasTasks) {
    std::string text =
        fmt::format("real     {:.6f} s of simulated time\n", statistics.simulatedUs() / 1e6);
    if (hasTasks)
        text += fmt::format("program  {:.6f} s once every processor was up, {} communications\n",
                            statistics.programUs() / 1e6, statistics.tasks().communications);
    const CpuActivity total = statistics.program.total();
    return text + fmt::format("machine  {} instructions, {} misses, {} invalidations, bus {:.1f}% "
                              "busy\n",
                              total.instructions, total.misses, total.invalidations,
                              100 * statistics.utilization(statistics.program));
}

} // namespace multimax::lab::console
