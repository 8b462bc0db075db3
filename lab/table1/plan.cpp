#include "lab/table1/plan.hpp"

#include <fmt/core.h>

namespace multimax::lab::table1 {
namespace {

using joyce::Operation;
using Reading = std::function<double(const Timings&)>;

constexpr Operands simple{Operands::Kind::Simple, 1};
constexpr Operands real{Operands::Kind::Real, 2};
constexpr std::array structureWords = {2U, 4U, 8U, 16U, 32U, 64U};
constexpr std::array messageWords = {4U, 16U, 32U};

// Two lengths of run, whose difference leaves out starting and stopping.
constexpr unsigned fewMessages = 50, manyMessages = 300;

// The operations of the timed line, less so many at each end.
Reading allBut(std::size_t first, std::size_t last) {
    return [=](const Timings& seen) {
        double sum = 0;
        for (std::size_t n = first; n + last < seen.statement.size(); ++n)
            sum += seen.statement[n].microseconds;
        return sum;
    };
}

Reading only(std::vector<Operation> wanted,
             std::vector<OperationTime> Timings::*among = &Timings::statement) {
    return [wanted = std::move(wanted), among](const Timings& seen) {
        double sum = 0;
        for (const OperationTime& time : seen.*among)
            sum += std::ranges::count(wanted, time.operation) != 0 ? time.microseconds : 0;
        return sum;
    };
}

// In `x := y op z`, the operator is the last operation but one.
double operatorTime(const Timings& seen) {
    return seen.statement.at(seen.statement.size() - 2).microseconds;
}

double lastTime(const Timings& seen) {
    return seen.statement.back().microseconds;
}

// The loop difference, less the operands and inner statements: all operations but these.
Reading differenceOwedTo(const std::vector<Operation>& own) {
    return [own](const Timings& seen) {
        return seen.difference - (allBut(0, 0)(seen) - only(own)(seen));
    };
}

class Planner {
public:
    explicit Planner(unsigned mostProcessors) : mostProcessors_(mostProcessors) {
        planOperands();
        planOperators();
        planCommunication();
        planStatements();
    }

    std::vector<Series> series;

private:
    using Statements = std::vector<std::pair<std::string, std::string>>; // label and text

    void begin(std::vector<std::string> figures, std::vector<std::string> variables,
               std::string method) {
        series.push_back({std::move(figures), std::move(variables), std::move(method)});
    }

    void add(const std::string& label, std::vector<double> variables, const StatementParts& parts,
             const Reading& reading) {
        const Benchmark benchmark = statementBenchmark(parts);
        series.back().points.push_back({label,
                                        std::move(variables),
                                        {benchmark},
                                        [name = benchmark.name, reading](const Observations& all) {
                                            return Sample{reading(all.at(name))};
                                        }});
    }

    // One figure, from each of several statements on one kind of operand.
    void row(const std::string& figure, const Operands& operands, const Statements& statements,
             const Reading& reading) {
        begin({figure}, {}, "timed between operation boundaries");
        for (const auto& [label, statement] : statements)
            addStatement(label, statement, operands, {}, reading);
    }

    // In a statement, % stands for a constant of the operands' type.
    void addStatement(const std::string& label, std::string statement, const Operands& operands,
                      std::vector<double> variables, const Reading& reading) {
        if (const std::size_t hole = statement.find('%'); hole != std::string::npos)
            statement.replace(hole, 1, operands.literal());
        const std::string name = fmt::format("{}-{}", label, operands.label());
        add(name, std::move(variables), {name, statement, operands}, reading);
    }

    // The three columns of a line of the table.
    void line(const std::string& name, bool growsWithWords, const Statements& statements,
              const Reading& reading) {
        row(name + ".simple", simple, statements, reading);
        row(name + ".real", real, statements, reading);
        begin({name + ".structured"}, {}, "timed between operation boundaries");
        if (growsWithWords) {
            series.back().figures.push_back(name + ".structured.per_word");
            series.back().variables = {"m"};
        }
        for (const unsigned words : structureWords)
            for (const auto& [label, statement] : statements)
                addStatement(label, statement, {Operands::Kind::Structured, words},
                             std::vector<double>(growsWithWords ? 1 : 0, words), reading);
    }

    void planOperands();
    void planOperators();
    void planCommunication();
    void addCommunication(const Operands& operands, unsigned processors);
    void planStatements();

    unsigned mostProcessors_;
};

void Planner::planOperands() {
    const Statements copy = {{"copy", "x := y"}};
    line("constant", true, {{"constant", "x := %"}}, allBut(1, 1));
    line("address", false, copy,
         [](const Timings& seen) { return seen.statement.front().microseconds; });
    line("value", true, copy, allBut(1, 1));
    line("index_address", false, {{"store", "v[i] := y"}}, [](const Timings& seen) {
        return allBut(0, seen.statement.size() - 3)(seen); // v, i and the indexing
    });
    line("index_value", true, {{"fetch", "x := v[i]"}}, allBut(1, 1));
    line("assign", true, copy, lastTime);
}

void Planner::planOperators() {
    // The operands are equal, so structures are compared to their ends.
    line("compare", true,
         {{"less", "c := y < z"},
          {"equal", "c := y = z"},
          {"greater", "c := y > z"},
          {"not-greater", "c := y <= z"},
          {"not-equal", "c := y <> z"},
          {"not-less", "c := y >= z"}},
         operatorTime);
    for (const Operands& operands : {simple, real}) {
        const std::string column = "." + operands.label();
        row("sign" + column, operands, {{"minus", "x := -y"}}, operatorTime);
        row("add" + column, operands, {{"add", "x := y + z"}, {"subtract", "x := y - z"}},
            operatorTime);
        row("multiply" + column, operands, {{"multiply", "x := y * z"}}, operatorTime);
    }
    row("divide.simple", simple, {{"div", "x := y div i"}, {"mod", "x := y mod i"}}, operatorTime);
    row("divide.real", real, {{"divide", "x := y / r"}}, operatorTime);
    row("and_or", simple, {{"and", "c := a and b"}, {"or", "c := a or b"}}, operatorTime);
    row("not", simple, {{"not", "c := not a"}}, operatorTime);
    row("to_real", simple, {{"to-real", "r := real(i)"}}, operatorTime);
    row("to_integer", simple, {{"to-integer", "j := integer(r)"}}, operatorTime);
}

void Planner::addCommunication(const Operands& operands, unsigned processors) {
    const Benchmark shorter = communicationBenchmark(operands, processors, fewMessages);
    const Benchmark longer = communicationBenchmark(operands, processors, manyMessages);
    const Benchmark loop =
        series.front().points.front().benchmarks.front(); // any has the empty one
    const auto evaluate = [=](const Observations& all) {
        const Statistics& few = all.at(shorter.name).statistics.value();
        const Statistics& many = all.at(longer.name).statistics.value();
        const auto communications =
            static_cast<double>(many.joyce.communications - few.joyce.communications);
        const auto each = [&](Clock CpuActivity::*part) {
            double sum = 0;
            for (unsigned cpu = 0; cpu < processors; ++cpu)
                sum += many.microseconds(many.program.cpus[cpu].*part) -
                       few.microseconds(few.program.cpus[cpu].*part);
            return sum / communications;
        };
        const double time = processors * (many.programUs() - few.programUs()) / communications -
                            2 * all.at(loop.name).emptyLoop;
        Shares shares{0,
                      each(&CpuActivity::memoryWait) + each(&CpuActivity::busWait) -
                          each(&CpuActivity::stalledWhileWaiting),
                      each(&CpuActivity::lockWait), each(&CpuActivity::idle)};
        shares.instructions = time - shares.misses - shares.lockWaits - shares.idling;
        return Sample{time, shares};
    };
    std::vector<double> variables{static_cast<double>(processors)};
    if (operands.kind == Operands::Kind::Structured)
        variables.insert(variables.begin(), operands.words);
    series.back().points.push_back({fmt::format("{}-p{}", operands.label(), processors),
                                    variables,
                                    {shorter, longer, loop},
                                    evaluate});
}

void Planner::planCommunication() {
    const std::string method =
        "2p pairs: p times the elapsed time over the communications, less both agents' loops";
    for (const Operands& operands : {simple, real}) {
        const std::string figure = "communicate." + operands.label();
        begin({figure, figure + ".per_processor"}, {"p"}, method);
        for (unsigned processors = 1; processors <= mostProcessors_; ++processors)
            addCommunication(operands, processors);
    }
    begin({"communicate.structured", "communicate.structured.per_word",
           "communicate.structured.per_processor"},
          {"m", "p"}, method);
    for (const unsigned words : messageWords)
        for (unsigned processors = 1; processors <= mostProcessors_; ++processors)
            addCommunication({Operands::Kind::Structured, words}, processors);
}

void Planner::planStatements() {
    const std::string byLoops =
        "the difference between two loops, less the operands and inner statements";
    const Reading jumps = differenceOwedTo({Operation::Jump, Operation::JumpFalse});

    begin({"port", "port.per_symbol"}, {"s"}, "the difference between two loops");
    for (const unsigned symbols : {1U, 2U, 4U, 8U, 16U}) {
        std::string alphabet = "s1";
        for (unsigned n = 2; n <= symbols; ++n)
            alphabet += fmt::format(", s{}", n);
        const std::string name = fmt::format("port-s{}", symbols);
        add(name, {static_cast<double>(symbols)},
            {.name = name,
             .statement = "+port",
             .types = fmt::format("  alphabet = [{}];\n", alphabet),
             .variables = " port: alphabet;"},
            [](const Timings& seen) { return seen.difference; });
    }

    // The record is like a sorting agent's. The new agents wait in the queue until the timing is
    // over.
    begin({"activate"}, {}, byLoops);
    add("activate", {},
        {.name = "activate",
         .statement = "stage(port, port)",
         .types = "  stream = [item(integer), last];\n",
         .agents = "agent stage(source, sink: stream);\nvar busy: boolean; kept, seen: integer; "
                   "next: stream;\n"
                   "begin\n  if busy then next!item(kept + seen)\nend;\n\n",
         .variables = " port: stream;"},
        differenceOwedTo({Operation::Activate}));

    begin({"terminate", "terminate.per_channel"}, {"c"},
          "timed between operation boundaries, up to the next agent's first operation");
    for (const unsigned channels : {0U, 1U, 2U, 4U, 8U}) {
        const std::string name = fmt::format("terminate-c{}", channels);
        add(name, {static_cast<double>(channels)},
            {.name = name,
             .statement = "mortal(port); port?done",
             .types = "  signal = [done];\n",
             .agents = fmt::format(
                 "agent mortal(creator: signal);\nvar own: signal; made: integer;\nbegin\n"
                 "  while made < {} do begin +own; made := made + 1 end;\n  creator!done\nend;\n\n",
                 channels),
             .variables = " port: signal;",
             .setUp = " +port;"},
            only({Operation::End}, &Timings::otherAgents));
    }

    for (const auto& [branch, condition] : {std::pair{"then", "a"}, std::pair{"else", "b"}}) {
        const std::string name = fmt::format("if-{}", branch);
        begin({fmt::format("if.{}", branch)}, {}, byLoops);
        add(name, {}, {name, fmt::format("if {} then x := y else x := z", condition)}, jumps);
    }

    begin({"while", "while.per_iteration"}, {"n"}, byLoops);
    for (const unsigned iterations : {0U, 1U, 2U, 4U, 8U}) {
        const std::string name = fmt::format("while-n{}", iterations);
        add(name, {static_cast<double>(iterations)},
            {name, fmt::format("j := 0; while j < {} do j := j + 1", iterations)}, jumps);
    }

    begin({"empty", "empty.per_processor"}, {"p"},
          "from the master's start to its exit; mostly the shim's stated costs");
    for (unsigned processors = 1; processors <= mostProcessors_; ++processors) {
        const Benchmark empty = emptyBenchmark(processors);
        series.back().points.push_back({fmt::format("empty-p{}", processors),
                                        {static_cast<double>(processors)},
                                        {empty},
                                        [name = empty.name](const Observations& all) {
                                            return Sample{
                                                all.at(name).statistics.value().simulatedUs()};
                                        }});
    }
}

} // namespace

std::vector<Series> plan(unsigned mostProcessors) {
    return Planner(mostProcessors).series;
}

} // namespace multimax::lab::table1
