#include "ui/cli/command_line.hpp"

namespace multimax::cli {

void addDebugCommand(CommandLine& /*commands*/) {}

} // namespace multimax::cli
