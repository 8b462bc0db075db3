#include "lab/released.hpp"

#include "lab/guests/assembly/language.hpp"
#include "lab/guests/joyce/language.hpp"
#include "lab/guests/joyce/runtime.hpp"
#include "lab/job.hpp"

namespace multimax::lab {

GuestCode::GuestCode(joyce::Compilation compilation)
    : GuestCode(joyceProgram(std::move(compilation))) {}

GuestCode::GuestCode(Executable executable) : GuestCode(assemblyProgram(std::move(executable))) {}

const joyce::Compilation* GuestProgram::joyce() const {
    const auto* info = code ? dynamic_cast<const JoyceDebugInfo*>(&debugInfo()) : nullptr;
    return info != nullptr ? &info->compilation : nullptr;
}

const JoyceImage* Job::image() const {
    const auto* runtime = dynamic_cast<const JoyceRuntime*>(runtime_.get());
    return runtime != nullptr ? &runtime->image : nullptr;
}

Inspector* Job::inspector() {
    auto* runtime = dynamic_cast<JoyceRuntime*>(runtime_.get());
    return runtime != nullptr ? &runtime->inspector : nullptr;
}

std::optional<KernelView> Job::kernel() const {
    const auto* runtime = dynamic_cast<const JoyceRuntime*>(runtime_.get());
    return runtime != nullptr ? runtime->kernel() : std::nullopt;
}

} // namespace multimax::lab
