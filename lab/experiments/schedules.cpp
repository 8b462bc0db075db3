#include "lab/experiments/schedules.hpp"

#include "support/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <set>

namespace multimax::lab {
namespace {

constexpr std::size_t mostLinesShown = 20, mostBytesShown = 1600, mostRangesShown = 6;

using Cause = std::pair<std::optional<SourceLine>, std::string>;
using Signature = std::tuple<Outcome, TextDigest, TextDigest, std::set<Cause>>;

Signature signatureOf(const BatchResult& result, const LineTable& lines) {
    // How far the output has got by then is only a matter of timing.
    if (result.outcome == Outcome::TimeLimit)
        return {result.outcome, {}, {}, {}};
    TextDigest errors = result.wholeErrors;
    std::set<Cause> causes;
    for (const Finding& finding : result.findings) {
        if (finding.kind == Finding::Kind::Failure)
            errors = {}; // it is the kernel's message, with values that may vary
        if (finding.kind == Finding::Kind::Waiting || !finding.cause.empty())
            causes.emplace(finding.site ? lines.lineAt(*finding.site) : std::nullopt,
                           finding.cause);
    }
    return {result.outcome, result.wholeOutput, errors, causes};
}

// The first byte by which an output can be told from all the others.
std::size_t tellingByte(std::string_view output, const std::set<std::string_view>& outputs) {
    const auto shared = [&](std::string_view other) {
        return static_cast<std::size_t>(std::ranges::mismatch(output, other).in1 - output.begin());
    };
    const auto self = outputs.find(output);
    return std::max(self == outputs.begin() ? 0 : shared(*std::prev(self)),
                    std::next(self) == outputs.end() ? 0 : shared(*std::next(self)));
}

std::string prefixed(std::string_view prefix, std::string_view text) {
    std::string result;
    for (const std::string_view line : splitLines(text))
        result += fmt::format("{}{}\n", prefix, printable(line, "\t"));
    return result;
}

// All of a short output, and of a long one the part round that byte.
std::string excerpt(std::string_view output, std::size_t telling) {
    const auto lines = [](std::string_view text) { return splitLines(text).size(); };
    if (output.empty())
        return "  (no output)\n";
    if (output.size() <= mostBytesShown && lines(output) <= mostLinesShown)
        return prefixed("  | ", output);

    const auto fits = [&](std::size_t from, std::size_t to, std::size_t mostLines) {
        const std::string_view part = output.substr(from, to - from);
        return part.size() <= 100 * mostLines &&
               static_cast<std::size_t>(std::ranges::count(part, '\n')) < mostLines;
    };
    std::size_t start = telling;
    while (start > 0 && (fits(start - 1, telling, 2) || isUtf8Continuation(output[start - 1])) &&
           telling - start < mostBytesShown)
        --start;
    std::size_t end = telling;
    while (end < output.size() && fits(telling, end, 4))
        ++end;
    return fmt::format("  (from line {} of {})\n{}{}",
                       std::ranges::count(output.substr(0, start), '\n') + 1, lines(output),
                       prefixed("  | ", output.substr(start, end - start)),
                       end < output.size() ? "  ...\n" : "");
}

} // namespace

Schedules exploreSchedules(const GuestProgram& program, const RunRequest& request,
                           const std::vector<std::uint64_t>& seeds,
                           const Parallelism& parallelism) {
    request.check();
    std::mutex mutex;
    std::map<Signature, DistinctOutcome> found;
    const auto take = [&](std::size_t index, BatchResult result) {
        const std::lock_guard lock(mutex);
        DistinctOutcome& same = found
                                    .try_emplace(signatureOf(result, program.debugInfo().lines),
                                                 DistinctOutcome{{}, result})
                                    .first->second;
        const auto place = std::ranges::upper_bound(same.seeds, seeds[index]);
        if (place == same.seeds.begin())
            same.result = std::move(result);
        same.seeds.insert(place, seeds[index]);
    };
    const auto adjust = [&](std::size_t index, RunRequest& one) {
        one.options.seed = seeds[index];
    };

    Schedules schedules;
    schedules.cancelled = !Batch(program, request).run(seeds.size(), adjust, take, parallelism);
    for (auto& [signature, outcome] : found)
        schedules.outcomes.push_back(std::move(outcome));
    std::ranges::sort(schedules.outcomes, [](const auto& one, const auto& other) {
        return std::pair(other.seeds.size(), one.seeds.front()) <
               std::pair(one.seeds.size(), other.seeds.front());
    });
    return schedules;
}

Outcome Schedules::worst() const {
    Outcome result = cancelled ? Outcome::Interrupted : Outcome::Done;
    for (const DistinctOutcome& outcome : outcomes)
        result = worseOf(result, outcome.result.outcome);
    return result;
}

std::string Schedules::text() const {
    std::set<std::string_view> outputs;
    std::size_t runs = 0;
    for (const DistinctOutcome& outcome : outcomes) {
        outputs.insert(outcome.result.output);
        runs += outcome.seeds.size();
    }
    std::string text =
        fmt::format("{}{} gave {}\n", cancelled ? "interrupted: " : "", counted(runs, "seed"),
                    counted(outcomes.size(), "distinct outcome"));
    std::size_t number = 0;
    for (const auto& [seeds, result] : outcomes) {
        text += fmt::format("\noutcome {}: {}, from {} ({}); replay with --seed {}\n", ++number,
                            nameOf(result.outcome), counted(seeds.size(), "seed"),
                            rangesText(seeds, ",", mostRangesShown), seeds.front());
        text += excerpt(result.output, tellingByte(result.output, outputs));
        if (result.outputIsCut())
            text += fmt::format("  (the output has {} bytes, of which the first {} were kept)\n",
                                result.wholeOutput.bytes, result.output.size());
        text += prefixed("  ", result.errors + result.report);
    }
    return text;
}

} // namespace multimax::lab
