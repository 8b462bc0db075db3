#include "lab/guest_program.hpp"

#include "support/files.hpp"
#include "support/spelling.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multimax::lab {

const EmbeddedFile& findExample(std::string_view name) {
    std::vector<std::string> names;
    for (const EmbeddedFile& example : examples()) {
        names.emplace_back(example.name.substr(0, example.name.rfind('.')));
        if (name == example.name || name == names.back())
            return example;
    }
    throw InputError(fmt::format("there is no example '{}'{}", name,
                                 didYouMeanOr(name, names, "`multimax examples` lists them")));
}

ProgramFile::ProgramFile(const std::string& path) : name(path) {
    if (!path.starts_with(examplePrefix)) {
        bytes = readFile(path);
        return;
    }
    const EmbeddedFile& example = findExample(path.substr(examplePrefix.size()));
    name = fmt::format("{}{}", examplePrefix, example.name);
    bytes = example.contents;
}

GuestProgram translate(const ProgramFile& file, FileKind kind, const CompileOptions& options) {
    if (kind.isStored)
        return {file.name, kind.language->decode(file.name, file.bytes), {file.name}};
    Translation made = kind.language->compile(file.name, file.bytes, options);
    if (std::ranges::count(made.filesRead, file.name) == 0)
        made.filesRead.push_back(file.name);
    return {file.name, std::move(made.program), std::move(made.filesRead),
            std::move(made.warnings)};
}

GuestProgram translate(const ProgramFile& file, const CompileOptions& options) {
    if (const FileKind kind = file.kind(); kind.language != nullptr)
        return translate(file, kind, options);
    std::vector<std::string_view> storedNames, extensions;
    for (const Language* language : languages()) {
        storedNames.push_back(language->storedName);
        extensions.push_back(language->sourceExtensions.front());
    }
    throw InputError(fmt::format("{} is not {}, and its name does not end in {}", file.name,
                                 fmt::join(storedNames, " or "), fmt::join(extensions, " or ")));
}

GuestProgram loadProgram(const std::string& path, const std::vector<std::string>& includeFolders) {
    return translate(ProgramFile(path), {includeFolders});
}

} // namespace multimax::lab
