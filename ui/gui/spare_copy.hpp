// Keeps unsaved edits in a file of their own when the window may end with nobody there to ask.
#pragma once

#include "ui/gui/model/document.hpp"

namespace multimax::gui {

// While there is one, an exception or the loss of the display writes the copy too.
class SpareCopy {
public:
    explicit SpareCopy(const model::Document& document);
    SpareCopy(const SpareCopy&) = delete;
    SpareCopy& operator=(const SpareCopy&) = delete;
    ~SpareCopy();

    // If there are edits and no copy yet. Tells on standard error how it went.
    void write();

    // Once the user has said what is to become of the edits.
    void remove();

    const std::string& path() const { return path_; } // empty if there is none

private:
    const model::Document& document_;
    std::string path_;
};

} // namespace multimax::gui
