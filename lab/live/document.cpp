#include "lab/live/document.hpp"

#include "compiler/joyce/pcode_file.hpp"
#include "support/coff.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

#include <filesystem>
#include <sstream>

namespace multimax::lab::live {

Document::Language Document::languageOf(const std::string& name) {
    const std::string lower = lowerCase(name);
    return lower.ends_with(".joyce") ? Language::Joyce
           : lower.ends_with(".s")   ? Language::Assembly
                                     : Language::None;
}

Document::Document(const std::string& path) {
    ProgramFile file(path);
    name_ = std::move(file.name);
    bytes_ = std::move(file.bytes);
    language_ = joyce::isPcode(bytes_) || isCoff(bytes_) ? Language::None : languageOf(name_);
    if (isSource())
        text = savedText_ = decodeText(bytes_);
}

std::string Document::shortName() const {
    return isExample() ? name_.substr(examplePrefix.size())
                       : std::filesystem::path(name_).filename().string();
}

GuestProgram Document::compile(const std::vector<std::string>& includeFolders) const {
    if (language_ == Language::Joyce) {
        const joyce::Compilation compilation = joyce::compileText(text, name_, includeFolders);
        return {name_, compilation, compilation.program.files};
    }
    if (language_ == Language::None)
        return loadProgram(name_, includeFolders);
    assembler::Options options;
    options.includeFolders = includeFolders;
    const assembler::Assembly assembly = assembler::assembleText(text, name_, options);
    return {name_, assembly.executable, assembly.included};
}

bool Document::wouldOverwrite(const std::string& path) const {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored))
        return false;
    try {
        return path != name_ || readFile(path) != bytes_;
    } catch (const InputError&) {
        return true;
    }
}

void Document::save(const std::string& path) {
    if (!isSource())
        throw InputError(name_ + " is not a source text");
    if (path.starts_with(examplePrefix))
        throw InputError("an example is built in; save it under a name of your own");
    if (languageOf(path) != language_)
        throw InputError(std::string("the name must end in ") +
                         (language_ == Language::Joyce ? ".joyce" : ".s"));
    writeFile(path, text);
    name_ = path;
    bytes_ = savedText_ = text;
}

std::string summaryOf(const EmbeddedFile& example) {
    constexpr std::size_t longest = 120;
    std::istringstream words{std::string(example.contents)};
    std::string summary;
    std::size_t whole = 0;
    for (std::string word; (whole == 0 || summary.size() < longest) && words >> word &&
                           word != "}" && word != "multimax";) {
        if (word != "{" && word != "#")
            summary += (summary.empty() ? "" : " ") + word;
        if (word.ends_with('.') && (whole == 0 || summary.size() <= longest))
            whole = summary.size();
    }
    return summary.substr(0, whole);
}

} // namespace multimax::lab::live
