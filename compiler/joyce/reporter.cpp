#include "compiler/joyce/reporter.hpp"

#include "compiler/joyce/limits.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::joyce {

void Reporter::error(Position position, std::string message, std::string hint) {
    const auto samePlace = [&](const Error& other) {
        return other.position.offset == position.offset &&
               &sources_.file(other.position.inclusion) == &sources_.file(position.inclusion);
    };
    if (std::ranges::none_of(errors_, samePlace))
        errors_.push_back({position, std::move(message), std::move(hint)});
    if (++count_ == limits::errors)
        stop();
}

void Reporter::fatal(Position position, std::string message, std::string hint) {
    error(position, std::move(message), std::move(hint));
    stop();
}

void Reporter::stop() {
    std::ranges::sort(errors_, {}, [&](const Error& error) {
        std::vector<std::uint32_t> offsets; // from the main file inward
        for (const Position& position : sources_.chain(error.position))
            offsets.insert(offsets.begin(), position.offset);
        return offsets;
    });
    std::vector<Diagnostic> diagnostics;
    diagnostics.reserve(errors_.size());
    for (const Error& error : errors_)
        diagnostics.push_back(diagnose(error));
    if (count_ == limits::errors)
        diagnostics.back().notes.emplace_back("too many errors; the compiler stops here");
    throw SourceError(std::move(diagnostics));
}

std::string Reporter::describe(Position position, Position from) const {
    if (position.inclusion == from.inclusion)
        return fmt::format("line {}", position.line);
    return fmt::format("{}:{}", sources_.file(position.inclusion).name, position.line);
}

Diagnostic Reporter::diagnose(const Error& error) const {
    const SourceFile& file = sources_.file(error.position.inclusion);
    const std::string_view text = file.text;
    std::string_view before = text.substr(0, error.position.offset);
    before.remove_prefix(before.rfind('\n') + 1);
    const std::string_view rest = text.substr(error.position.offset - before.size());
    const auto characters = std::ssize(before) - std::ranges::count_if(before, isUtf8Continuation);

    Diagnostic diagnostic{.file = file.name,
                          .line = static_cast<int>(error.position.line),
                          .column = static_cast<int>(characters + 1),
                          .message = error.message,
                          .sourceLine = std::string(rest.substr(0, rest.find('\n'))),
                          .notes = {}};
    if (!error.hint.empty())
        diagnostic.notes.push_back(error.hint);
    const std::vector<Position> chain = sources_.chain(error.position);
    constexpr std::size_t innerUsesShown = 6;
    for (std::size_t n = 1; n < chain.size(); ++n) {
        if (n > innerUsesShown && n + 2 < chain.size()) {
            diagnostic.notes.push_back(fmt::format("through {} more files", chain.size() - 1 - n));
            n = chain.size() - 1;
        }
        diagnostic.notes.push_back(fmt::format(
            "in the file used at {}:{}", sources_.file(chain[n].inclusion).name, chain[n].line));
    }
    return diagnostic;
}

} // namespace multimax::joyce
