#include "compiler/assembler/preprocessor.hpp"

#include "compiler/assembler/expression_parser.hpp"
#include "compiler/assembler/limits.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::assembler {
namespace {

constexpr std::array<std::string_view, 9> tests = {".if",  ".ifne", ".ifeq", ".ifdef", ".ifndef",
                                                   ".ifb", ".ifnb", ".ifc",  ".ifnc"};
constexpr std::array<std::string_view, 3> continuations = {".elseif", ".else", ".endif"};

} // namespace

std::span<const Preprocessor::Directive> Preprocessor::directives() {
    static constexpr std::array<Directive, 6> known = {{
        {".macro", &Preprocessor::defineMacro},
        {".purgem", &Preprocessor::purgeMacro},
        {".exitm", &Preprocessor::exitMacro},
        {".rept", &Preprocessor::repeat},
        {".irp", &Preprocessor::repeatFor},
        {".include", &Preprocessor::include},
    }};
    return known;
}

std::vector<std::string> Preprocessor::keywords() const {
    std::vector<std::string> names(tests.begin(), tests.end());
    names.insert(names.end(), continuations.begin(), continuations.end());
    for (const Directive& directive : directives())
        names.emplace_back(directive.name);
    for (const auto& [name, macro] : macros_)
        if (names.size() < limits::suggestionCandidates)
            names.push_back(macro.name);
    return names;
}

bool Preprocessor::isSkipping() const {
    return !reader_.conditionals().empty() && !reader_.conditionals().back().isActive;
}

bool Preprocessor::holds(std::string_view test, Scanner& scanner) {
    if (test == ".ifdef" || test == ".ifndef")
        return program_.symbols.isDefined(scanner.name("a symbol")) == (test == ".ifdef");
    if (test == ".ifb" || test == ".ifnb") {
        const bool blank = scanner.atEnd();
        scanner.skipRest();
        return blank == (test == ".ifb");
    }
    if (test == ".ifc" || test == ".ifnc") {
        const std::string_view first = scanner.argument().rest();
        scanner.expect(",");
        return (first == scanner.argument().rest()) == (test == ".ifc");
    }
    return (parseConstant(scanner, program_) == 0) == (test == ".ifeq");
}

// If the test has a mistake, no branch is taken, which spares the user the errors of a wrong one.
void Preprocessor::decide(std::string_view test, Scanner& scanner) {
    Reader::Conditional& conditional = reader_.conditionals().back();
    conditional.isActive = false;
    if (conditional.isDecided)
        return;
    conditional.isDecided = true;
    const bool taken = test == ".else" || holds(test, scanner);
    scanner.expectEnd();
    conditional.isActive = conditional.isDecided = taken;
}

bool Preprocessor::runConditional(std::string_view keyword, Scanner& scanner, const Place& place) {
    std::vector<Reader::Conditional>& open = reader_.conditionals();
    if (std::ranges::count(tests, keyword) > 0) {
        if (open.size() == limits::conditionalDepth)
            throw FatalMistake(place, fmt::format("conditionals are nested past the limit of {} "
                                                  "levels",
                                                  limits::conditionalDepth));
        open.push_back({.place = place, .isDecided = isSkipping()});
        decide(keyword, scanner);
        return true;
    }
    if (std::ranges::count(continuations, keyword) == 0)
        return false;
    if (open.empty())
        throw Mistake(place, fmt::format("{} has no .if", keyword));
    if (keyword == ".endif") {
        open.pop_back();
        scanner.expectEnd();
        return true;
    }
    if (open.back().hadElse)
        throw Mistake(place, fmt::format("{} cannot follow .else", keyword));
    open.back().hadElse = keyword == ".else";
    if (open.back().hadElse)
        scanner.expectEnd();
    decide(keyword, scanner);
    return true;
}

bool Preprocessor::run(const std::string& keyword, Scanner& scanner, const Place& place) {
    if (const auto found = macros_.find(keyword); found != macros_.end()) {
        reader_.call(found->second, found->second.bind(scanner), place);
        return true;
    }
    if (keyword == ".endm" || keyword == ".endr")
        throw Mistake(place, fmt::format("{} has no block to close", keyword));
    const auto directive = std::ranges::find(directives(), keyword, &Directive::name);
    if (directive == directives().end())
        return false;
    (this->*directive->run)(scanner, place);
    return true;
}

// A block is taken before its heading is read, so that a bad heading leaves no stray statements.
void Preprocessor::defineMacro(Scanner& scanner, const Place& place) {
    Body body = reader_.takeBlock(".endm", place);
    Macro macro = Macro::parseHeading(scanner);
    macro.body = std::move(body);
    const auto [earlier, added] = macros_.try_emplace(lowerCase(macro.name), macro);
    if (!added)
        throw Mistake(macro.place,
                      fmt::format("macro {} is already defined at {}", quote(macro.name),
                                  earlier->second.place.describe()));
}

void Preprocessor::purgeMacro(Scanner& scanner, const Place& place) {
    const std::string_view name = scanner.name("the macro's name");
    scanner.expectEnd();
    if (macros_.erase(lowerCase(name)) == 0)
        throw Mistake(place, fmt::format("there is no macro {}", quote(name)));
}

void Preprocessor::exitMacro(Scanner& scanner, const Place& place) {
    scanner.expectEnd();
    reader_.leaveMacro(place);
}

void Preprocessor::repeat(Scanner& scanner, const Place& place) {
    Body body = reader_.takeBlock(".endr", place);
    const std::int64_t count = parseConstant(scanner, program_);
    scanner.expectEnd();
    if (count < 0)
        throw Mistake(place, fmt::format("cannot repeat {} times", count));
    reader_.repeat(std::move(body), count, place);
}

void Preprocessor::repeatFor(Scanner& scanner, const Place& place) {
    Body body = reader_.takeBlock(".endr", place);
    const std::string_view parameter = scanner.name("a parameter name");
    scanner.accept(",");
    std::vector<std::string> values;
    for (const Scanner& argument : scanner.arguments())
        values.emplace_back(argument.rest());
    reader_.repeatFor(std::move(body), parameter, std::move(values), place);
}

void Preprocessor::include(Scanner& scanner, const Place& place) {
    const std::string name = scanner.string();
    scanner.expectEnd();
    reader_.include(name, place);
}

} // namespace multimax::assembler
