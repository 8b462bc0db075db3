#include "ui/gui/model/document.hpp"

#include "support/files.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <sstream>

namespace multimax::gui::model {

Document::Document(const std::string& path) {
    lab::ProgramFile file(path);
    if (const lab::FileKind kind = file.kind(); !kind.isStored)
        language_ = kind.language;
    name_ = std::move(file.name);
    bytes_ = std::move(file.bytes);
    if (!isSource())
        return;
    StoredText stored = decodeExactly(bytes_);
    format_ = std::move(stored.format);
    savedText_ = stored.text;
    editor = TextEditor(std::move(stored.text), syntax().tabColumns);
}

Document::Document(const lab::Language& language) : language_(&language), untitled_(true) {
    name_ = fmt::format("untitled{}", extension());
    editor = TextEditor("", syntax().tabColumns);
}

std::string_view Document::lackingCharacter() const {
    return firstLacking(editor.text(), format_.encoding);
}

std::string Document::bytes() const {
    return encodeOrWiden(editor.text(), format_);
}

std::string Document::shortName() const {
    return isExample() ? name_.substr(lab::examplePrefix.size())
                       : std::filesystem::path(name_).filename().string();
}

lab::GuestProgram Document::compile(const std::vector<std::string>& includeFolders) const {
    if (!isSource())
        return lab::loadProgram(name_, includeFolders);
    return translate({name_, bytes()}, lab::FileKind{language_}, {includeFolders});
}

bool Document::wouldOverwrite(const std::string& path) const {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored))
        return false;
    try {
        return untitled_ || path != name_ || readFile(path) != bytes_;
    } catch (const InputError&) {
        return true;
    }
}

void Document::save(const std::string& path) {
    if (!isSource())
        throw InputError(name_ + " is not a source text");
    if (path.starts_with(lab::examplePrefix))
        throw InputError("an example is built in; save it under a name of your own");
    if (const lab::FileKind kind = lab::kindOfFile(path, "");
        kind.language != language_ || kind.isStored)
        throw InputError(fmt::format("the name must end in {}", extension()));
    std::string written = bytes();
    writeFile(path, written);
    if (!lackingCharacter().empty())
        format_ = format_.asUtf8();
    name_ = path;
    untitled_ = false;
    bytes_ = std::move(written);
    savedText_ = editor.text();
    editor.endStep();
}

std::string Document::saveSpareCopy() const {
    namespace fs = std::filesystem;
    const std::string stem = fs::path(shortName()).stem().string();
    std::error_code ignored;
    std::string failures;
    for (const fs::path& folder : {hasFile() ? fs::path(name_).parent_path() : fs::path(),
                                   fs::path(), fs::temp_directory_path(ignored)}) {
        fs::path path = folder / fmt::format("{}.unsaved{}", stem, extension());
        for (int number = 2; fs::exists(fs::symlink_status(path, ignored)); ++number)
            path = folder / fmt::format("{}.unsaved{}{}", stem, number, extension());
        try {
            writeFile(path.string(), bytes());
            return path.string();
        } catch (const InputError& error) {
            failures += fmt::format("{}{}", failures.empty() ? "" : "; ", error.what());
        }
    }
    throw InputError(failures);
}

std::string summaryOf(const EmbeddedFile& example) {
    constexpr std::size_t longest = 120;
    const lab::Syntax& syntax = lab::kindOfFile(example.name, example.contents).language->syntax;
    const auto comment = syntax.comments.empty() ? lab::Syntax::Brackets{} : syntax.comments[0];
    std::istringstream words{std::string(example.contents)};
    std::string summary;
    std::size_t whole = 0;
    for (std::string word; (whole == 0 || summary.size() < longest) && words >> word &&
                           word != comment.close && word != "multimax";) {
        if (word != comment.open && word != syntax.lineComment)
            summary += (summary.empty() ? "" : " ") + word;
        if (word.ends_with('.') && (whole == 0 || summary.size() <= longest))
            whole = summary.size();
    }
    return summary.substr(0, whole);
}

} // namespace multimax::gui::model
