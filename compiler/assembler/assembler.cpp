#include "compiler/assembler/assembler.hpp"

#include "compiler/assembler/directives.hpp"
#include "compiler/assembler/layout.hpp"
#include "compiler/assembler/limits.hpp"
#include "compiler/assembler/lines.hpp"
#include "compiler/assembler/listing.hpp"
#include "compiler/assembler/operand_parser.hpp"
#include "compiler/assembler/preprocessor.hpp"
#include "support/coff.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::assembler {
namespace {

// Reads the source once, and leaves whatever depends on addresses to the layout.
class Assembler {
public:
    explicit Assembler(const Options& options)
        : options_(options), reader_(options.includeFolders, reporter_) {}

    Assembly run(std::string_view bytes, const std::string& fileName) {
        Assembly assembly;
        try {
            const Place top = reader_.open(fileName, bytes);
            predefine(top);
            while (const std::optional<Statement> statement = reader_.next())
                assembleAndList(*statement);
            if (program_.symbols.resolve(reporter_))
                assembly.executable = link(top);
        } catch (const Mistake& mistake) {
            reporter_.report(mistake);
        }
        if (reporter_.any())
            reporter_.raise();
        if (options_.listing)
            assembly.listing = listing_.render(program_.terms, assembly.executable);
        assembly.included = reader_.includedFiles();
        assembly.warnings = program_.warnings.diagnostics();
        return assembly;
    }

private:
    void predefine(const Place& top) {
        for (const auto& [name, value] : options_.defines) {
            if (!isSymbolName(name))
                throw InputError(fmt::format("cannot define {}: it is not a name", quote(name)));
            program_.symbols.assign(name, {value}, top);
        }
    }

    template <typename Action>
    void attempt(const Action& action) {
        try {
            action();
        } catch (const FatalMistake&) {
            throw;
        } catch (const Mistake& mistake) {
            reporter_.report(mistake);
        }
    }

    void assembleAndList(const Statement& statement) {
        const SectionKind section = program_.current;
        const Expression begin = program_.here();
        const bool skipped = preprocessor_.isSkipping();
        attempt([&] { assemble(Scanner(statement)); });
        if (options_.listing && !(skipped && preprocessor_.isSkipping()))
            listing_.add(statement, begin, program_.here(section));
    }

    // Statement = { Label ":" } [ Name "=" Expression | Keyword Operands ] .
    void assemble(Scanner scanner) {
        Place place = scanner.place();
        for (auto label = scanner.label(); !label.empty(); label = scanner.label()) {
            if (!preprocessor_.isSkipping())
                attempt([&] { program_.symbols.defineLabel(label, program_.here(), place); });
            place = scanner.place();
        }
        if (scanner.atEnd() || (preprocessor_.isSkipping() && scanner.peek() != '.'))
            return;
        const std::string_view name = scanner.name("an instruction, a directive or a label");
        const std::string keyword = lowerCase(name);
        if (preprocessor_.runConditional(keyword, scanner, place) || preprocessor_.isSkipping())
            return;
        if (scanner.acceptAssignment())
            assign(name, place, scanner, program_);
        else if (!preprocessor_.run(keyword, scanner, place) && !generate(keyword, scanner, place))
            throw Mistake(place, unknownKeyword(name));
        scanner.expectEnd();
    }

    // False if the keyword is neither a mnemonic nor a directive.
    bool generate(const std::string& keyword, Scanner& scanner, const Place& place) {
        if (const ns32000::Opcode* opcode = ns32000::findMnemonic(keyword)) {
            program_.addInstruction(parseOperands(*opcode, scanner, program_), place);
            return true;
        }
        const auto directive = std::ranges::find(directives(), keyword, &Directive::name);
        if (directive == directives().end())
            return false;
        directive->run(scanner, program_);
        return true;
    }

    std::string unknownKeyword(std::string_view name) const {
        std::vector<std::string> known = preprocessor_.keywords();
        for (const Directive& directive : directives())
            known.emplace_back(directive.name);
        for (const ns32000::Opcode& opcode : ns32000::instructionTable())
            known.push_back(opcode.mnemonic);
        // The commonest slip is to leave out the size.
        const std::string sized = lowerCase(name) + "d";
        return fmt::format("unknown {} {}{}", name.front() == '.' ? "directive" : "instruction",
                           quote(name),
                           suggestion(ns32000::findMnemonic(sized) ? sized : name, known));
    }

    Executable link(const Place& top) {
        Executable executable;
        executable.sections = layOut(program_, options_, reporter_);
        executable.lines = lineTableOf(program_, reader_.files());
        executable.symbols = program_.symbols.exported(reporter_);
        executable.entry = options_.origin;
        const Symbol* start = executable.findSymbol("start");
        if (start != nullptr && start->isAddress && holdsContents(executable, start->value))
            executable.entry = start->value;
        else if (!options_.raw && !reporter_.any())
            throw start == nullptr
                ? Mistake(top, "the program has no label 'start' to begin at")
                : Mistake(program_.symbols.find("start")->place,
                          "'start' must label an instruction for the program to begin at");
        return executable;
    }

    const Options& options_;
    Reporter reporter_;
    Reader reader_;
    Program program_;
    Preprocessor preprocessor_{reader_, program_};
    Listing listing_;
};

} // namespace

Assembly assembleFile(const std::string& path, const Options& options) {
    return assembleText(readFile(path, limits::fileBytes), path, options);
}

Assembly assembleText(std::string_view bytes, const std::string& fileName, const Options& options) {
    return Assembler(options).run(bytes, fileName);
}

std::string rawImage(const Executable& executable) {
    std::string image;
    for (const Section& section : executable.sections) {
        if (section.bytes.empty())
            continue;
        image.resize(section.address - executable.sections.front().address);
        image.append(section.bytes.begin(), section.bytes.end());
    }
    return image;
}

} // namespace multimax::assembler
