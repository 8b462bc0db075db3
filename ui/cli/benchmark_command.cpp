#include "ui/cli/command_line.hpp"

namespace multimax::cli {

void addBenchmarkCommand(CommandLine& /*commands*/) {}

} // namespace multimax::cli
