// The Joyce programs that are timed, and what running one shows.
#pragma once

#include "lab/table1/operation_timer.hpp"

namespace multimax::lab::table1 {

struct Benchmark {
    std::string name; // of its file
    std::string source;
    unsigned processors = 1;
    unsigned rounds = 0;
    unsigned statementLine = 0; // of a statement benchmark
};

// What the variables x, y and z, and the elements of v, are.
struct Operands {
    enum class Kind : std::uint8_t { Simple, Real, Structured };

    Kind kind = Kind::Simple;
    unsigned words = 1;

    std::string literal() const;
    std::string label() const;
};

// Times a loop with and without one line of statements, which may use x, y, z, the array v, the
// integers i and j, the real r, the booleans a (true), b (false) and c, and whatever else the
// parts declare.
struct StatementParts {
    std::string name;
    std::string statement;
    Operands operands{};
    std::string types{};
    std::string agents{};
    std::string variables{};
    std::string setUp{};
};
Benchmark statementBenchmark(const StatementParts& parts);

// Two independent pairs for each processor, each exchanging `rounds` messages.
Benchmark communicationBenchmark(const Operands& operands, unsigned processors, unsigned rounds);

Benchmark emptyBenchmark(unsigned processors);

struct Timings {
    std::optional<Statistics> statistics;

    // For a statement benchmark, in microseconds a round.
    double emptyLoop = 0;                   // by the program's own clock
    double difference = 0;                  // likewise: what the statement adds
    std::vector<OperationTime> statement;   // from outside: the operations on its line
    std::vector<OperationTime> otherAgents; // and those of the agents that it activates
};

// Throws InputError if the program does not run to its end.
Timings observe(const Benchmark& benchmark, RunRequest request);

} // namespace multimax::lab::table1
