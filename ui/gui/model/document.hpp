#pragma once

#include "lab/guest_program.hpp"
#include "support/encoding.hpp"
#include "ui/gui/model/text_editor.hpp"

namespace multimax::gui::model {

// A program's file, with the edits that have been made to it.
class Document {
public:
    // A path or example:NAME. Throws InputError.
    explicit Document(const std::string& path);

    // Empty, and without a file.
    explicit Document(const lab::Language& language);

    const std::string& name() const { return name_; }
    std::string shortName() const;
    bool isExample() const { return name_.starts_with(lab::examplePrefix); }
    bool hasFile() const { return !isExample() && !untitled_; }
    bool isSource() const { return language_ != nullptr; }
    bool modified() const { return editor.text() != savedText_; }
    const lab::Syntax& syntax() const { return language_->syntax; } // of a source
    const TextFormat& format() const { return format_; }

    // A character of the text that the file's encoding cannot hold, or an empty view.
    std::string_view lackingCharacter() const;

    // What saving would write: UTF-8 if a character is lacking, and else in the file's own format.
    std::string bytes() const;

    // From those bytes. Throws SourceError or InputError.
    lab::GuestProgram compile(const std::vector<std::string>& includeFolders) const;

    // Whether saving there would destroy something that this has not read.
    bool wouldOverwrite(const std::string& path) const;

    // It then goes by that name. Throws InputError.
    void save(const std::string& path);

    // Writes a new file NAME.unsaved.EXTENSION in the first of these folders that takes it: the
    // document's, the working one, the temporary one. Returns its path. Throws InputError.
    std::string saveSpareCopy() const;

    TextEditor editor; // empty unless it is a source

private:
    std::string_view extension() const { return language_->sourceExtensions.front(); }

    std::string name_;
    std::string bytes_; // of the file, as last read or written
    std::string savedText_;
    TextFormat format_;
    const lab::Language* language_ = nullptr; // null unless it is a source
    bool untitled_ = false;
};

// The first sentences of the comment that an example starts with: as many as fit a line.
std::string summaryOf(const EmbeddedFile& example);

} // namespace multimax::gui::model
