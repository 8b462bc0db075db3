#include "ui/cli/command_line.hpp"

namespace multimax::cli {

void addSweepCommand(CommandLine& /*commands*/) {}

} // namespace multimax::cli
