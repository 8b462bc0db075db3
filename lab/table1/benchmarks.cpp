#include "lab/table1/benchmarks.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>

#include <sstream>

namespace multimax::lab::table1 {
namespace {

// Enough to spread the misses of the first round, and the clock's tick, very thin.
constexpr unsigned statementRounds = 400;

constexpr std::string_view statementProgram =
    R"({{ Prints the microseconds that {rounds} rounds of an empty loop take, and then those of the same
  loop with the marked line in it. Run it on one processor. }}
const rounds = {rounds};
type
{item_type}  row = array [1..8] of {item};
{types}
{agents}agent benchmark(io: system);
var round, start, middle, finish, i, j: integer; r: real; a, b, c: boolean;
  x, y, z: {item}; v: row;{variables}
begin
  i := 3; r := 12.25; a := true; y := {literal}; z := y;{set_up}
  io?clock(start);
  round := 0;
  while round < rounds do
    begin round := round + 1 end;
  io?clock(middle);
  round := 0;
  while round < rounds do
    begin
      {statement}; {{ timed }}
      round := round + 1
    end;
  io?clock(finish);
  io!writeint(middle - start); io!writeln;
  io!writeint(finish - middle); io!writeln
end;
)";

constexpr std::string_view communicationProgram =
    R"({{ {pairs} independent pairs of agents each exchange {rounds} messages. Run it with -p {processors} --stats FILE,
  and take the difference in program_us from the same program with another number of rounds. }}
const pairs = {pairs}; rounds = {rounds};
type
{item_type}  link = [message({item})];

agent sender(c: link);
var round: integer; x: {item};
begin
  while round < rounds do
    begin c!message(x); round := round + 1 end
end;

agent receiver(c: link);
var round: integer; x: {item};
begin
  while round < rounds do
    begin c?message(x); round := round + 1 end
end;

agent benchmark;
var pair: integer; c: link;
begin
  while pair < pairs do
    begin +c; sender(c); receiver(c); pair := pair + 1 end
end;
)";

std::string itemName(const Operands& operands) {
    constexpr std::array names = {"integer", "real", "item"};
    return names.at(static_cast<std::size_t>(operands.kind));
}

std::string itemDefinition(const Operands& operands) {
    return operands.kind == Operands::Kind::Structured
               ? fmt::format("  item = array [1..{}] of char;\n", operands.words)
               : "";
}

} // namespace

std::string Operands::literal() const {
    return kind == Kind::Simple ? "1234"
           : kind == Kind::Real ? "1.5"
                                : '"' + std::string(words, 'j') + '"';
}

std::string Operands::label() const {
    return kind == Kind::Simple ? "simple"
           : kind == Kind::Real ? "real"
                                : fmt::format("m{}", words);
}

Benchmark statementBenchmark(const StatementParts& parts) {
    const Operands& operands = parts.operands;
    const std::string source = fmt::format(
        statementProgram, fmt::arg("rounds", statementRounds), fmt::arg("item", itemName(operands)),
        fmt::arg("item_type", itemDefinition(operands)), fmt::arg("literal", operands.literal()),
        fmt::arg("types", parts.types), fmt::arg("agents", parts.agents),
        fmt::arg("variables", parts.variables), fmt::arg("set_up", parts.setUp),
        fmt::arg("statement", parts.statement));
    const auto linesBefore = std::ranges::count(source.substr(0, source.find("{ timed }")), '\n');
    return {parts.name + ".joyce", source, 1, statementRounds,
            static_cast<unsigned>(linesBefore + 1)};
}

Benchmark communicationBenchmark(const Operands& operands, unsigned processors, unsigned rounds) {
    return {fmt::format("communicate-{}-p{}-n{}.joyce", operands.label(), processors, rounds),
            fmt::format(communicationProgram, fmt::arg("pairs", 2 * processors),
                        fmt::arg("rounds", rounds), fmt::arg("processors", processors),
                        fmt::arg("item", itemName(operands)),
                        fmt::arg("item_type", itemDefinition(operands))),
            processors, rounds};
}

Benchmark emptyBenchmark(unsigned processors) {
    return {fmt::format("empty-p{}.joyce", processors),
            fmt::format("{{ Run it with -p {} --stats FILE, and read simulated_us. }}\nagent "
                        "empty;\nbegin end;\n",
                        processors),
            processors};
}

Timings observe(const Benchmark& benchmark, RunRequest request) {
    const GuestProgram guest{benchmark.name, joyce::compileText(benchmark.source, benchmark.name)};
    request.processors = benchmark.processors;
    Run run(guest, request);
    std::optional<OperationTimer> timer;
    if (benchmark.statementLine != 0)
        timer.emplace(run);
    const RunResult result = run.finish();
    if (result.outcome != Outcome::Done)
        throw InputError(fmt::format("the benchmark {} did not finish:\n{}{}", benchmark.name,
                                     result.errors, result.report));

    Timings timings;
    timings.statistics = result.statistics;
    if (!timer)
        return timings;
    double without = 0;
    double with = 0;
    std::istringstream(result.output) >> without >> with;
    timings.emptyLoop = without / benchmark.rounds;
    timings.difference = (with - without) / benchmark.rounds;
    const joyce::Program& program = guest.joyce()->program;
    for (OperationTime time : timer->times()) {
        time.microseconds /= benchmark.rounds;
        if (program.agentAt(time.site).address != program.initialAgent)
            timings.otherAgents.push_back(time);
        else if (program.lineAt(time.site).line == benchmark.statementLine)
            timings.statement.push_back(time);
    }
    return timings;
}

} // namespace multimax::lab::table1
