#pragma once

#include "lab/guest_program.hpp"

namespace multimax::lab::live {

// A program's file, with the edits that have been made to it.
class Document {
public:
    // A path or example:NAME. Throws InputError.
    explicit Document(const std::string& path);

    const std::string& name() const { return name_; }
    std::string shortName() const;
    bool isExample() const { return name_.starts_with(examplePrefix); }
    bool isSource() const { return language_ != Language::None; }
    bool modified() const { return text != savedText_; }

    // From the text as it stands. Throws SourceError or InputError.
    GuestProgram compile(const std::vector<std::string>& includeFolders) const;

    // Whether saving there would destroy something that this has not read.
    bool wouldOverwrite(const std::string& path) const;

    // It then goes by that name. Throws InputError.
    void save(const std::string& path);

    std::string text; // empty unless it is a source

private:
    enum class Language : std::uint8_t { None, Joyce, Assembly };

    static Language languageOf(const std::string& name);

    std::string name_;
    std::string bytes_; // of the file, as last read or written
    std::string savedText_;
    Language language_;
};

// The first sentences of the comment that an example starts with: as many as fit a line.
std::string summaryOf(const EmbeddedFile& example);

} // namespace multimax::lab::live
