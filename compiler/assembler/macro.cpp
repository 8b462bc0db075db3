#include "compiler/assembler/macro.hpp"

#include "compiler/assembler/limits.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::assembler {
namespace {

constexpr std::string_view paste = "\\()";

// Parameter = Name [ ":" ( "req" | "vararg" ) ] [ "=" Argument ] .
Macro::Parameter parseParameter(Scanner& scanner) {
    const Scanner start = scanner;
    Macro::Parameter parameter;
    parameter.name = scanner.name("a parameter name");
    if (!std::ranges::all_of(parameter.name, isWordCharacter))
        start.fail("a parameter's name holds only letters, digits and underscores");
    if (scanner.accept(":")) {
        parameter.isRequired = scanner.accept("req");
        parameter.takesRest = !parameter.isRequired && scanner.accept("vararg");
        if (!parameter.isRequired && !parameter.takesRest)
            scanner.failExpecting("req or vararg");
    }
    if (scanner.accept("="))
        parameter.fallback = scanner.argument().rest();
    return parameter;
}

std::string_view withoutQuotes(std::string_view text) {
    const bool isString = text.size() >= 2 && text.front() == '"' && text.back() == '"';
    return isString ? text.substr(1, text.size() - 2) : text;
}

// The name after a backslash: "@", a word, or nothing.
std::string_view nameAfterBackslash(std::string_view text) {
    text.remove_prefix(1);
    if (text.starts_with('@'))
        return "@";
    return text.substr(0, std::ranges::find_if_not(text, isWordCharacter) - text.begin());
}

} // namespace

Macro Macro::parseHeading(Scanner& scanner) {
    Macro macro;
    macro.place = scanner.place();
    macro.name = scanner.name("the macro's name");
    while (!scanner.atEnd()) {
        scanner.accept(",");
        const Scanner start = scanner;
        Parameter parameter = parseParameter(scanner);
        if (std::ranges::count(macro.parameters, parameter.name, &Parameter::name) > 0)
            start.fail(fmt::format("there is already a parameter {}", quote(parameter.name)));
        if (macro.parameters.size() == limits::macroParameters)
            start.fail(fmt::format("a macro has at most {} parameters", limits::macroParameters));
        macro.parameters.push_back(std::move(parameter));
    }
    return macro;
}

Bindings Macro::bind(Scanner& scanner) const {
    const Scanner call = scanner;
    std::vector<std::string_view> given(parameters.size());
    for (std::size_t position = 0; !scanner.atEnd(); scanner.accept(",")) {
        Scanner ahead = scanner;
        const auto named = isNameStart(ahead.peek())
                               ? std::ranges::find(parameters, ahead.word(), &Parameter::name)
                               : parameters.end();
        std::size_t index = named - parameters.begin();
        if (named != parameters.end() && ahead.acceptAssignment())
            scanner = ahead;
        else
            index = position++;
        if (index >= parameters.size())
            scanner.fail(fmt::format("macro {} takes at most {} argument{}", quote(name),
                                     parameters.size(), parameters.size() == 1 ? "" : "s"));
        if (parameters[index].takesRest) {
            given[index] = scanner.rest();
            scanner.skipRest();
        } else {
            given[index] = scanner.argument().rest();
        }
    }
    Bindings bindings;
    for (std::size_t index = 0; index < parameters.size(); ++index) {
        const Parameter& parameter = parameters[index];
        if (given[index].empty() && parameter.isRequired)
            call.fail(fmt::format("macro {} needs an argument for {}", quote(name),
                                  quote(parameter.name)));
        bindings.push_back({parameter.name,
                            given[index].empty() ? parameter.fallback : std::string(given[index])});
    }
    return bindings;
}

void substitute(Statement& statement, const Bindings& bindings) {
    if (bindings.empty() || statement.text.find('\\') == std::string::npos)
        return;
    std::string result;
    bool inString = false;
    for (std::string_view rest = statement.text; !rest.empty();) {
        std::size_t length = 1;
        if (rest.starts_with(paste)) {
            length = paste.size();
        } else if (rest.front() != '\\') {
            length = !inString && rest.starts_with("'\"") ? 2 : 1;
            inString ^= rest.front() == '"';
            result += rest.substr(0, length);
        } else {
            const std::string_view name = nameAfterBackslash(rest);
            const auto binding = std::ranges::find(bindings, name, &Binding::name);
            length = std::min(1 + std::max<std::size_t>(name.size(), 1), rest.size());
            if (binding != bindings.end()) {
                result += inString ? withoutQuotes(binding->text) : binding->text;
            } else {
                // An escape, or an inner block's parameter, which still needs its paste.
                length += !inString && rest.substr(length).starts_with(paste) ? paste.size() : 0;
                result += rest.substr(0, length);
            }
        }
        rest.remove_prefix(length);
        if (result.size() > limits::statementBytes)
            throw FatalMistake(statement.place,
                               fmt::format("this statement expands past the limit of {} bytes",
                                           limits::statementBytes));
    }
    if (result != statement.text)
        statement.place.column = 0;
    statement.text = std::move(result);
}

} // namespace multimax::assembler
