// Starting a job, with its files and its share of the machine.
#include "lab/console/console.hpp"
#include "support/numbers.hpp"

#include "support/text.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <numeric>

namespace multimax::lab::console {
namespace {

struct LaunchArguments {
    std::string file;
    unsigned processors = 1;
    std::vector<std::string> includeFolders;
    std::vector<std::string> readable;
    std::vector<std::string> writable;

    void set(const std::string& option, const std::optional<std::string>& given) {
        const auto value = [&] {
            if (!given)
                throw InputError(fmt::format("{} needs a value", option));
            return *given;
        };
        if (option == "-p" || option == "--processors") {
            const std::optional<unsigned> number = numberIn<unsigned>(value());
            if (!number)
                throw InputError(
                    fmt::format("{} needs a number of processors, not '{}'", option, value()));
            processors = *number;
        } else if (option == "-I") {
            includeFolders.push_back(value());
        } else if (option == "--allow-read") {
            readable.push_back(value());
        } else if (option == "--allow-write") {
            writable.push_back(value());
        } else {
            throw InputError(fmt::format(
                "there is no option {}; there are -p, -I, --allow-read and --allow-write", option));
        }
    }
};

LaunchArguments parseLaunch(const std::vector<std::string>& words) {
    LaunchArguments arguments;
    std::vector<std::string> files;
    for (std::size_t n = 1; n < words.size(); ++n) {
        const std::string& word = words[n];
        const bool isLong = word.starts_with("--");
        const std::size_t nameEnd = isLong ? word.find('=') : 2;
        if (!word.starts_with('-'))
            files.push_back(word);
        else if (nameEnd < word.size())
            arguments.set(word.substr(0, nameEnd), word.substr(nameEnd + (isLong ? 1 : 0)));
        else
            arguments.set(word, ++n < words.size() ? std::optional(words[n]) : std::nullopt);
    }
    if (files.size() != 1)
        throw InputError(files.empty() ? "name a file to run; `ls` lists some"
                                       : "name only one file; quote a path that has spaces");
    arguments.file = files.front();
    return arguments;
}

// A command that names a language takes a file of any name as its source.
GuestProgram loadFor(std::string_view command, const LaunchArguments& arguments) {
    const ProgramFile file(arguments.file);
    const auto named = std::ranges::find(languages(), command, &Language::command);
    if (named == languages().end())
        return translate(file, {arguments.includeFolders});
    const FileKind kind = file.kind();
    if (kind.language != nullptr && kind.language != *named)
        throw InputError(fmt::format("{} is {} program; start it with `run`", file.name,
                                     withArticle(kind.language->name)));
    return translate(file, {*named, kind.isStored}, {arguments.includeFolders});
}

} // namespace

void Console::launch(const Command& command) {
    launchJob(command, false);
}

void Console::launchJob(const Command& command, bool timed) {
    LaunchArguments arguments = parseLaunch(command.words);
    checkProcessors(arguments.processors, computer_.settings);
    std::ranges::copy(request_.includeFolders, std::back_inserter(arguments.includeFolders));

    // Built aside, so that an error leaves nothing behind, and then spliced in, so that it stays
    // put.
    std::list<ActiveJob> aside;
    ActiveJob& active = aside.emplace_back();
    active.command = command;
    active.timed = timed;
    active.program = loadFor(command.words.front(), arguments);
    for (const Diagnostic& warning : active.program.warnings)
        request_.warn ? request_.warn(warning) : screen_.say(render(warning));
    active.terminal =
        std::make_shared<JobTerminal>(screen_, !command.background && !request_.scripted);
    for (const auto& more : {active.program.files, arguments.readable, arguments.writable})
        std::ranges::copy(more, std::back_inserter(active.files));

    JobRequest request;
    request.processors = arguments.processors;
    request.environment = {active.terminal, active.terminal, active.terminal, arguments.readable,
                           arguments.writable};
    if (command.input) {
        request.environment.input = umax::HostFile::forInput(*command.input);
        active.files.push_back(*command.input);
    }
    if (command.output) {
        requireSafeToWrite(*command.output, active.files);
        request.environment.output = umax::HostFile::forOutput(*command.output);
        active.files.push_back(*command.output);
    }
    request.firstCpu = quietestCpus(arguments.processors);
    if (computer_.settings.kernel.stackKbytes == 0)
        request.memoryBytes = memoryShare(command.background);
    active.job.emplace(computer_, active.program, std::move(request));

    if (command.background) {
        active.number = ++lastNumber_;
        screen_.say(fmt::format("[{}] {}\n", active.number, active.job->processes().firstProcess));
    } else {
        awaited_ = {active.number};
    }
    jobs_.splice(jobs_.end(), aside);
}

void Console::requireSafeToWrite(const std::string& path, std::vector<std::string> inUse) const {
    std::ranges::copy(request_.protectedFiles, std::back_inserter(inUse));
    for (const ActiveJob& active : jobs_)
        std::ranges::copy(active.files, std::back_inserter(inUse));
    std::error_code ignored;
    for (const std::string& other : inUse)
        if (std::filesystem::is_regular_file(path, ignored) &&
            std::filesystem::equivalent(path, other, ignored))
            throw InputError(fmt::format("writing {} would overwrite a file that is in use", path));
}

// A job that has only just started has not taken its share yet, so what is free is no guide.
std::uint32_t Console::memoryShare(bool background) const {
    std::uint32_t left = memoryForJobs_;
    for (const ActiveJob& active : jobs_)
        left -= active.job->runtime().reservedBytes();
    left = std::min(left, computer_.system.freeBytes());
    return jobs_.empty() && !background ? left : left / 4 / ns32000::pageBytes * ns32000::pageBytes;
}

// The first of so many neighbouring CPUs that other jobs use least.
unsigned Console::quietestCpus(unsigned count) const {
    std::vector<unsigned> users(computer_.machine.cpuCount());
    for (unsigned cpu = 0; cpu < users.size(); ++cpu)
        users[cpu] = computer_.system.scheduler().runningOn(cpu) != nullptr ? 1 : 0;
    for (const ActiveJob& active : jobs_)
        for (unsigned n = 0; n < active.job->processors(); ++n)
            ++users[active.job->processes().firstCpu + n];
    const auto usersFrom = [&](unsigned first) {
        return std::accumulate(users.begin() + first, users.begin() + first + count, 0U);
    };
    unsigned best = 0;
    for (unsigned first = 1; first + count <= users.size(); ++first)
        if (usersFrom(first) < usersFrom(best))
            best = first;
    return best;
}

} // namespace multimax::lab::console
