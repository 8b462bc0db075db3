#include "ui/cli/command_line.hpp"

namespace multimax::cli {

void addTable1Command(CommandLine& /*commands*/) {}

} // namespace multimax::cli
