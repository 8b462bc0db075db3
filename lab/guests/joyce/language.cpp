#include "lab/guests/joyce/language.hpp"

#include "compiler/joyce/listing.hpp"
#include "compiler/joyce/pcode_file.hpp"
#include "lab/guests/joyce/runtime.hpp"

namespace multimax::lab {
namespace {

class JoyceProgram : public CompiledProgram {
public:
    explicit JoyceProgram(joyce::Compilation compilation) : info_(std::move(compilation)) {}

    const DebugInfo& debugInfo() const override { return info_; }
    std::string storedForm() const override { return encodePcode(info_.compilation.program); }
    std::string listing() const override { return joyce::listing(info_.compilation); }

    std::unique_ptr<Runtime> load(Computer& computer,
                                  const std::shared_ptr<umax::ProcessGroup>& processes,
                                  const JobRequest& request) const override {
        return std::make_unique<JoyceRuntime>(computer, processes, request, info_);
    }

private:
    JoyceDebugInfo info_;
};

Syntax joyceSyntax() {
    return {.comments = {{"{", "}"}, {"(*", "*)"}},
            .commentsNest = true,
            .strings = {{"'", "'"}, {"\"", "\""}, {"‘", "’"}, {"’", "’"}, {"“", "”"}, {"”", "”"}},
            .nameSymbols = "_",
            .keywords = {"agent",  "and",  "array", "begin", "const", "div",  "do", "else",
                         "end",    "if",   "mod",   "nil",   "not",   "of",   "or", "poll",
                         "record", "then", "type",  "use",   "var",   "while"},
            .standardNames = {"boolean", "char", "false", "integer", "maxint", "real", "system",
                              "true"}};
}

class JoyceLanguage : public Language {
public:
    JoyceLanguage()
        : Language({.name = "Joyce",
                    .sourceExtensions = {".joyce"},
                    .storedExtension = ".pcode",
                    .storedName = "P-code",
                    .syntax = joyceSyntax(),
                    .hasTasks = true,
                    .command = "joyce",
                    .task = "agent",
                    .procedure = "agent procedure",
                    .code = "P-code"}) {}

    bool isStored(std::string_view fileName, std::string_view bytes) const override {
        return joyce::isPcode(bytes) || fileName.ends_with(storedExtension);
    }

    Translation compile(const std::string& fileName, std::string_view bytes,
                        const CompileOptions& options) const override {
        joyce::Compilation compilation =
            joyce::compileText(bytes, fileName, options.includeFolders);
        std::vector<std::string> filesRead = compilation.program.files;
        return {joyceProgram(std::move(compilation)), std::move(filesRead)};
    }

    std::shared_ptr<const CompiledProgram> decode(const std::string& fileName,
                                                  std::string_view bytes) const override {
        return joyceProgram({joyce::decodePcode(bytes, fileName), {}});
    }
};

} // namespace

const Language& joyceLanguage() {
    static const JoyceLanguage language;
    return language;
}

std::shared_ptr<const CompiledProgram> joyceProgram(joyce::Compilation compilation) {
    return std::make_shared<JoyceProgram>(std::move(compilation));
}

} // namespace multimax::lab
