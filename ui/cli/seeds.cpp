#include "ui/cli/seeds.hpp"

#include "support/errors.hpp"

namespace multimax::cli {

void SeedsOptions::declare(Options& /*options*/) {}

ExitStatus SeedsOptions::execute(const lab::GuestProgram& /*program*/,
                                 const lab::RunRequest& /*request*/,
                                 ProgressLine& /*progress*/) const {
    throw InputError("no seeds");
}

} // namespace multimax::cli
