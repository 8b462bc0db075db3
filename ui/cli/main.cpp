#include "support/errors.hpp"
#include "ui/cli/common.hpp"

#include <csignal>
#include <fcntl.h>
#include <unistd.h>

namespace multimax::cli {
namespace {

ExitStatus execute(int argc, char** argv) {
    CommandLine commands;
    addRunCommand(commands);
    addTranslateCommands(commands);
    addTable1Command(commands);
    addSweepCommand(commands);
    addBootCommand(commands);
    addDebugCommand(commands);
    addGuiCommand(commands);
    addBenchmarkCommand(commands);
    addInfoCommands(commands);
    return commands.execute(argc, argv);
}

// Otherwise the next file to be opened would take the number of a closed standard file, and get
// what was meant for that. The stand-in faces the wrong way, so using it still fails.
void occupyClosedStandardFiles() {
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

} // namespace
} // namespace multimax::cli

int main(int argc, char** argv) {
    using namespace multimax;
    // A closed pipe and a file's size limit are then errors that can be reported.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    cli::occupyClosedStandardFiles();
    try {
        return static_cast<int>(cli::execute(argc, argv));
    } catch (const SourceError& error) {
        cli::printError(error.what());
        return static_cast<int>(cli::ExitStatus::SourceErrors);
    } catch (const std::bad_alloc&) {
        cli::printError("multimax: the host is out of memory; a machine needs half as much again "
                        "as memory.mbytes, so try lowering that with --set\n");
    } catch (const std::exception& error) {
        cli::printError(std::string("multimax: ") + error.what() + "\n");
    }
    return static_cast<int>(cli::ExitStatus::BadUsage);
}
