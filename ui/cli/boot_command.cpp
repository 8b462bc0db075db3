#include "ui/cli/command_line.hpp"

namespace multimax::cli {

void addBootCommand(CommandLine& /*commands*/) {}

} // namespace multimax::cli
