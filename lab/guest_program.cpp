#include "lab/guest_program.hpp"

#include "compiler/joyce/pcode_file.hpp"
#include "support/coff.hpp"
#include "support/files.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::lab {

const EmbeddedFile& findExample(std::string_view name) {
    std::vector<std::string> names;
    for (const EmbeddedFile& example : examples()) {
        names.emplace_back(example.name.substr(0, example.name.rfind('.')));
        if (name == example.name || name == names.back())
            return example;
    }
    const std::optional<std::string> nearest = nearestName(name, names);
    throw InputError(fmt::format("there is no example '{}'; {}", name,
                                 nearest ? fmt::format("did you mean {}?", *nearest)
                                         : "`multimax examples` lists them"));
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

GuestProgram loadProgram(const std::string& path, const std::vector<std::string>& includeFolders) {
    const auto [name, bytes] = ProgramFile(path);
    const std::string lowerName = lowerCase(name);
    if (joyce::isPcode(bytes) || lowerName.ends_with(".pcode"))
        return {name, joyce::Compilation{joyce::decodePcode(bytes, name), {}}, {path}};
    if (lowerName.ends_with(".joyce")) {
        const joyce::Compilation compilation = joyce::compileText(bytes, name, includeFolders);
        return {name, compilation, compilation.program.files};
    }
    if (isCoff(bytes))
        return {name, readCoff(bytes, name), {path}};
    if (lowerName.ends_with(".s")) {
        assembler::Options options;
        options.includeFolders = includeFolders;
        assembler::Assembly assembly = assembler::assembleText(bytes, name, options);
        assembly.included.push_back(path);
        return {name, assembly.executable, assembly.included, assembly.warnings};
    }
    throw InputError(fmt::format("{} is not P-code or a Multimax executable, and its name does not "
                                 "end in .joyce or .s",
                                 name));
}

} // namespace multimax::lab
