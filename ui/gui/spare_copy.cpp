#include "ui/gui/spare_copy.hpp"

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <utility>

namespace multimax::gui {
namespace {

SpareCopy* copyAtExit = nullptr;

void writeCopyAtExit() {
    if (copyAtExit != nullptr)
        copyAtExit->write();
}

} // namespace

SpareCopy::SpareCopy(const model::Document& document) : document_(document) {
    // Xlib calls exit() when its server goes away.
    copyAtExit = this;
    std::atexit(writeCopyAtExit);
}

SpareCopy::~SpareCopy() {
    copyAtExit = nullptr;
    if (std::uncaught_exceptions() > 0)
        write();
}

void SpareCopy::write() {
    if (!document_.modified() || !path_.empty())
        return;
    try {
        path_ = document_.saveSpareCopy();
        std::fprintf(stderr, "multimax: a copy of the unsaved edits is in %s\n", path_.c_str());
    } catch (const std::exception& error) {
        std::fprintf(stderr, "multimax: no copy of the unsaved edits was kept: %s\n", error.what());
    }
}

void SpareCopy::remove() {
    // The answer may have been to save under the copy's own name.
    const std::string path = std::exchange(path_, {});
    if (std::error_code ignored;
        !path.empty() && !std::filesystem::equivalent(path, document_.name(), ignored))
        std::filesystem::remove(path, ignored);
}

} // namespace multimax::gui
