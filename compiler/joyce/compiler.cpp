#include "compiler/joyce/compiler.hpp"

#include "compiler/joyce/generator.hpp"
#include "compiler/joyce/parser.hpp"
#include "support/files.hpp"

namespace multimax::joyce {

Compilation compileFile(const std::string& path, const std::vector<std::string>& includeFolders) {
    return compileText(readFile(path), path, includeFolders);
}

Compilation compileText(std::string_view bytes, const std::string& fileName,
                        const std::vector<std::string>& includeFolders) {
    Sources sources(bytes, fileName, includeFolders);
    Reporter reporter(sources);
    Definitions tree = Parser::parse(sources, reporter);
    const CheckedProgram checked = Checker::check(tree, reporter);
    if (reporter.failed())
        reporter.stop();

    Compilation compilation{generate(checked, sources, reporter), {}, checked.names};
    for (const SourceFile& file : sources.files())
        compilation.sources.push_back(file.text);
    return compilation;
}

} // namespace multimax::joyce
