#include "compiler/assembler/reader.hpp"

#include "compiler/assembler/limits.hpp"
#include "support/embedded.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

namespace multimax::assembler {
namespace {

// The directive that closes the block that `keyword` opens, if it opens one.
std::string_view closerOf(std::string_view keyword) {
    return keyword == ".macro" ? ".endm" : keyword == ".rept" || keyword == ".irp" ? ".endr" : "";
}

} // namespace

Body Reader::load(const std::string& fileName, std::string_view bytes) {
    const SourceFile& file =
        files_.emplace_back(fileName, bytes, static_cast<std::uint32_t>(files_.size()));
    return std::make_shared<const std::vector<Statement>>(file.statements());
}

Place Reader::open(const std::string& fileName, std::string_view bytes) {
    if (bytes.size() > limits::fileBytes)
        throw InputError(fmt::format("cannot assemble {}: it is over the limit of {} bytes",
                                     fileName, limits::fileBytes));
    Body body = load(fileName, bytes);
    frames_.emplace_back().body = std::move(body);
    return {&files_.back()};
}

void Reader::charge(std::size_t statements, std::size_t bytes, const Place& place) {
    statements_ += statements;
    bytes_ += bytes;
    if (statements_ > limits::statements)
        throw FatalMistake(place, fmt::format("the program expands past the limit of {} statements",
                                              limits::statements));
    if (bytes_ > limits::expandedBytes)
        throw FatalMistake(place,
                           fmt::format("the program expands past the limit of {} MiB of text",
                                       limits::expandedBytes >> 20));
}

Statement Reader::take() {
    Frame& frame = frames_.back();
    Statement statement = (*frame.body)[frame.position++];
    statement.place.expansion = frame.expansion;
    statement.place.sequence = static_cast<std::uint32_t>(statements_);
    const std::size_t written = statement.text.size();
    substitute(statement, frame.bindings);
    charge(1, std::max(written, statement.text.size()), statement.place);
    return statement;
}

void Reader::finishRound() {
    Frame& frame = frames_.back();
    if (!frame.conditionals.empty())
        reporter_.report({frame.conditionals.back().place, "this conditional has no .endif"});
    frame.conditionals.clear();
    frame.position = 0;
    if (++frame.round == frame.rounds)
        frames_.pop_back();
    else if (!frame.values.empty())
        frame.bindings.front().text = frame.values[frame.round];
}

std::optional<Statement> Reader::next() {
    while (!frames_.empty()) {
        if (frames_.back().position < frames_.back().body->size())
            return take();
        finishRound();
    }
    return std::nullopt;
}

Body Reader::takeBlock(std::string_view closing, const Place& opening) {
    std::vector<Statement> block;
    for (int depth = 1; frames_.back().position < frames_.back().body->size();) {
        Statement statement = take();
        Scanner scanner(statement);
        if (scanner.atEnd())
            continue;
        bool labelled = false;
        while (!scanner.label().empty())
            labelled = true;
        const std::size_t labelsEnd = scanner.rest().data() - statement.text.data();
        const std::string keyword = lowerCase(scanner.word());
        depth += closerOf(keyword) == closing ? 1 : keyword == closing ? -1 : 0;
        if (depth == 0)
            statement.text.resize(labelsEnd);
        if (depth > 0 || labelled)
            block.push_back(std::move(statement));
        if (depth == 0)
            return std::make_shared<const std::vector<Statement>>(std::move(block));
    }
    throw FatalMistake(opening, fmt::format("this block has no {}", closing));
}

std::size_t Reader::includeDepth() const {
    return std::ranges::count_if(
        frames_, [](const Frame& frame) { return frame.is(Expansion::Kind::Include); });
}

Reader::Frame& Reader::push(Body body, Expansion expansion) {
    // The first frame is the main file's.
    if (expansion.kind != Expansion::Kind::Include &&
        frames_.size() - includeDepth() > limits::expansionDepth)
        throw FatalMistake(expansion.from,
                           fmt::format("macros and repetitions are nested past the limit of {} "
                                       "levels; does a macro call itself without end?",
                                       limits::expansionDepth));
    Frame& frame = frames_.emplace_back();
    frame.body = std::move(body);
    Expansion& kept = expansions_.emplace_back(std::move(expansion));
    if (kept.from.expansion != nullptr)
        kept.outermostCall = kept.from.expansion->outermostCall;
    if (kept.outermostCall == nullptr && kept.kind == Expansion::Kind::Macro)
        kept.outermostCall = &kept.from;
    frame.expansion = &kept;
    return frame;
}

// The built-in library, which the build embeds, and the folder that its files seem to be in.
std::span<const EmbeddedFile> libraryFiles();
constexpr std::string_view libraryFolder = "<library>/";

std::string Reader::locate(const std::string& name, const Place& from) const {
    namespace fs = std::filesystem;
    std::vector<std::string> folders = includeFolders_;
    folders.insert(folders.begin(), fs::path(from.file->name).parent_path().string());
    for (const std::string& folder : folders) {
        const fs::path path = fs::path(folder) / name;
        std::error_code ignored;
        if (fs::is_regular_file(path, ignored))
            return path.string();
    }
    if (findEmbedded(libraryFiles(), name) != nullptr)
        return std::string(libraryFolder) + name;
    std::ranges::replace(folders, std::string(), std::string("."));
    throw FatalMistake(from, fmt::format("cannot find the file {} in {}", quote(name),
                                         fmt::join(folders, " or ")));
}

void Reader::include(const std::string& name, const Place& from) {
    if (includeDepth() == limits::includeDepth)
        throw FatalMistake(from, fmt::format("files are included past the limit of {} levels; does "
                                             "{} include itself?",
                                             limits::includeDepth, quote(name)));
    const std::string path = locate(name, from);
    Frame& frame = push(included_[path], {Expansion::Kind::Include, "", from});
    if (frame.body)
        return;
    try {
        const EmbeddedFile* builtIn =
            path.starts_with(libraryFolder)
                ? findEmbedded(libraryFiles(), path.substr(libraryFolder.size()))
                : nullptr;
        const std::string bytes =
            builtIn != nullptr ? std::string(builtIn->contents) : readFile(path, limits::fileBytes);
        frame.body = included_[path] = load(path, bytes);
        // Comments and statements not yet reached take memory too.
        charge(0, bytes.size() + frame.body->size() * sizeof(std::uint64_t), from);
    } catch (const InputError& error) {
        throw FatalMistake(from, error.what());
    } catch (Mistake& mistake) {
        if (mistake.place.file != from.file)
            mistake.place.expansion = frame.expansion;
        throw;
    }
}

std::vector<std::string> Reader::includedFiles() const {
    std::vector<std::string> paths;
    for (const auto& [path, body] : included_)
        paths.push_back(path);
    return paths;
}

void Reader::call(const Macro& macro, Bindings bindings, const Place& from) {
    for (const Binding& binding : bindings)
        charge(0, binding.name.size() + binding.text.size(), from);
    bindings.push_back({"@", std::to_string(calls_++)});
    push(macro.body, {Expansion::Kind::Macro, macro.name, from}).bindings = std::move(bindings);
}

void Reader::repeat(Body body, std::int64_t count, const Place& from) {
    if (count > 0 && !body->empty())
        push(std::move(body), {Expansion::Kind::Repeat, "", from}).rounds = count;
}

void Reader::repeatFor(Body body, std::string_view parameter, std::vector<std::string> values,
                       const Place& from) {
    if (values.empty())
        values.emplace_back();
    // The values are held while the block runs, however little of it does.
    charge(0, values.size() * sizeof(std::string), from);
    Frame& frame = push(std::move(body), {Expansion::Kind::Repeat, "", from});
    frame.bindings = {{std::string(parameter), values.front()}};
    frame.rounds = std::ssize(values);
    frame.values = std::move(values);
}

void Reader::leaveMacro(const Place& from) {
    for (std::size_t depth = frames_.size(); depth-- > 0;) {
        if (frames_[depth].is(Expansion::Kind::Macro)) {
            frames_.resize(depth);
            return;
        }
    }
    throw Mistake(from, ".exitm is not inside a macro");
}

} // namespace multimax::assembler
