#include "umax_shim/system.hpp"

namespace multimax::umax {

constexpr std::size_t longestPath = 1024;

std::shared_ptr<File>& System::descriptor(const Request& request) {
    auto& files = request.process.files;
    const std::uint32_t number = request.argument(0);
    if (number >= files.size() || !files[number])
        throw CallFailure{Error::BadDescriptor};
    return files[number];
}

void System::noteFailure(ProcessGroup& job, const File& file) {
    const Environment& files = job.environment;
    const bool isStandard =
        &file == files.input.get() || &file == files.output.get() || &file == files.error.get();
    if (isStandard && !file.problem.empty() && ++job.hostFailures == mostHostFailures)
        pause_ = Pause::JobEnded;
}

void System::read(const Request& request) {
    File& file = *descriptor(request);
    AddressSpace& space = request.process.space;
    const VirtualAddress buffer = request.argument(1);
    const std::uint32_t most = request.argument(2);
    space.require(buffer, most);          // first, so that a bad buffer consumes nothing
    if (most != 0 && file.wouldBlock()) { // the call is made again when the process wakes
        request.process.waitsToRead = true;
        pause_ = Pause::Blocked;
        return scheduler_.suspend(request.process, State::Waiting);
    }
    std::string bytes;
    try {
        bytes = file.read(most);
    } catch (const CallFailure&) {
        noteFailure(*request.process.job, file);
        throw;
    }
    space.write(buffer, bytes);
    scheduler_.charge(request.process, costs_.perByte * static_cast<double>(bytes.size()));
    request.succeed(static_cast<std::uint32_t>(bytes.size()));
}

void System::wakeReaders(const ProcessGroup& job) {
    for (auto& [id, process] : processes_)
        if (process.job.get() == &job && process.state == State::Waiting && process.waitsToRead)
            scheduler_.makeReady(process, std::max(process.since, machine_.now()));
}

void System::write(const Request& request) {
    File& file = *descriptor(request);
    const std::uint32_t count = request.argument(2);
    const std::string bytes = request.process.space.read(request.argument(1), count);
    try {
        file.write(bytes);
    } catch (const CallFailure&) {
        noteFailure(*request.process.job, file);
        throw;
    }
    scheduler_.charge(request.process, costs_.perByte * count);
    request.succeed(count);
}

void System::open(const Request& request, std::uint32_t flags, std::uint32_t permissions) {
    Process& process = request.process;
    std::string path;
    for (VirtualAddress at = request.argument(0); !path.ends_with('\0'); ++at) {
        if (path.size() == longestPath)
            throw CallFailure{Error::NameTooLong};
        path += process.space.read(at, 1);
    }
    path.pop_back();
    const auto free = std::ranges::find(process.files, std::shared_ptr<File>());
    if (free == process.files.end())
        throw CallFailure{Error::TooManyFiles};
    *free = process.job->environment.open(path, flags, permissions);
    request.succeed(static_cast<std::uint32_t>(free - process.files.begin()));
}

} // namespace multimax::umax
