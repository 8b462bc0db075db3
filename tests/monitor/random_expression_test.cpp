// The monitor's answers beside those of real runs and of the assembler, for random expressions.
#include "tests/monitor/conversation.hpp"

#include <cstring>
#include <random>
#include <sstream>

namespace multimax::testing {
namespace {

class ExpressionMaker {
public:
    enum Sort : std::uint8_t { Integer, Real, Boolean };

    explicit ExpressionMaker(unsigned seed) : random_(seed) {}

    // By Joyce's grammar, with no parentheses but those of a factor.
    std::string expression(Sort sort, int depth) {
        if (sort != Boolean || oneIn(3))
            return simple(sort, depth);
        const auto compared = static_cast<Sort>(random_() % 3);
        std::string text = simple(compared, depth);
        text += pick({" = ", " <> ", " < ", " <= ", " > ", " >= "});
        return text + simple(compared, depth);
    }

    std::string assembly(int depth) {
        std::string text = pick({"", "", "", "-", "~", "!"});
        text += depth > 0 && oneIn(3) ? "(" + assembly(depth - 1) + ")"
                                      : pick({"0", "1", "3", "017", "0x7fffffff", "0b101", "'a'",
                                              "'\\t'", "down", "wide"});
        if (oneIn(4))
            return text;
        if (oneIn(8))
            text += pick({" / 7", " % 5", " / down", " % down"});
        text += pick({"+", " - ", "*", "<<", ">>", " & ", "|", "^", "==", "!=", "<", "<=", ">",
                      ">=", " && ", "||", " ? 2 : "});
        return text + assembly(depth);
    }

private:
    bool oneIn(unsigned count) { return random_() % count == 0; }
    std::string pick(const std::vector<const char*>& all) { return all[random_() % all.size()]; }

    std::string simple(Sort sort, int depth) {
        std::string text = sort != Boolean ? pick({"", "", "-", "+"}) : "";
        for (text += term(sort, depth); oneIn(3); text += term(sort, depth))
            text += sort == Boolean ? " or " : pick({" + ", " - "});
        return text;
    }

    std::string term(Sort sort, int depth) {
        std::string text = factor(sort, depth);
        for (; oneIn(3); text += factor(sort, depth))
            text += sort == Boolean ? " AND "
                    : sort == Real  ? pick({" * ", " / "})
                                    : pick({" * ", " div ", " mod "});
        return text;
    }

    std::string factor(Sort sort, int depth) {
        if (depth > 0 && oneIn(4))
            return "(" + expression(sort, depth - 1) + ")";
        if (depth > 0 && oneIn(4)) {
            if (sort == Boolean)
                return "not " + factor(sort, depth - 1);
            if (sort == Real)
                return "real(" + expression(Integer, depth - 1) + ")";
            return oneIn(4) ? "integer(char(" + expression(Integer, 0) + "))"
                            : "integer(" + expression(oneIn(3) ? Boolean : Real, depth - 1) + ")";
        }
        if (sort == Integer)
            return pick({"2", "3", "7", "10", "65536", "k", "K", "start", "maxint", "a[k mod 2, c]",
                         "integer(c)"});
        if (sort == Real)
            return pick({"0.5", "2.5", "0.1", "3.0", "1e200", "1e-160", "x", "x", "pi", "0.0"});
        return pick(
            {"true", "false", "ok", "(c > red)", "(w < \"hj\")", "(w = hello)", "('a' >= 98C)"});
    }

    std::mt19937 random_;
};

std::string programWith(const std::string& statements) {
    return R"(const start = -5; pi = 3.14159; hello = "hi";
type hue = (red, green); row = array [red..green] of integer; rows = array [0..1] of row;
agent main(io: system); var k: integer; x: real; ok: boolean; c: hue; a: rows; w: string;
begin k := -7; x := -1.5; ok := true; c := green; a[1, c] := 9; w := hello;
io!writeln;
)" + statements +
           "end.";
}

std::string answerTo(Conversation& ask, const std::string& expression) {
    const std::string said = ask("print " + expression);
    return said.starts_with("error")
               ? said
               : said.substr(expression.size() + 3, said.size() - expression.size() - 4);
}

// One run prints all that the monitor gave a value, and each of a few others must fail a run.
void compareWithRuns(unsigned seed, unsigned count, unsigned mostFailures) {
    const lab::GuestProgram program = compiled(programWith(""));
    Conversation ask(program, on(1));
    ask("advance 5");
    ExpressionMaker maker(seed);
    std::string statements;
    std::vector<std::pair<std::string, std::string>> answers;
    unsigned failures = 0;
    for (unsigned n = 0; n < count; ++n) {
        const auto sort = static_cast<ExpressionMaker::Sort>(n % 3);
        const std::string expression = maker.expression(sort, 2);
        if (expression.size() > 400)
            continue;
        std::string answer = answerTo(ask, expression);
        const std::string statement =
            sort == ExpressionMaker::Real
                ? "io!writereal(" + expression + "); io!writeln;\n"
                : "io!writeint(integer(" + expression + ")); io!writeln;\n";
        if (answer.starts_with("error")) {
            INFO(expression << '\n' << answer);
            if (++failures <= mostFailures)
                CHECK(runJoyce(programWith(statement)).outcome == Outcome::Failure);
            continue;
        }
        if (sort == ExpressionMaker::Real)
            answer = fmt::format("{:.15g}", std::strtod(answer.c_str(), nullptr));
        answers.emplace_back(expression, answer == "true" ? "1" : answer == "false" ? "0" : answer);
        statements += statement;
    }
    CHECK(failures >= mostFailures);
    CHECK(answers.size() > count / 2);
    std::istringstream printed(outputOf(runJoyce(programWith(statements))));
    for (const auto& [expression, answer] : answers) {
        std::string word;
        printed >> word;
        INFO(expression);
        REQUIRE(answer == word);
    }
}

TEST_CASE("random Joyce expressions have the values and failures that a run gives") {
    compareWithRuns(1, 450, 8);
}

TEST_CASE("many more random Joyce expressions", "[.]") {
    compareWithRuns(GENERATE(range(2U, 8U)), 2000, 100);
}

TEST_CASE("random assembly expressions have the values that the assembler gives") {
    ExpressionMaker maker(1);
    std::vector<std::string> expressions;
    std::string source = "down = -3\nwide = 0x123456789\nstart: br start\n.data\n";
    while (expressions.size() < 300) {
        if (const std::string expression = maker.assembly(1); expression.size() < 200) {
            expressions.push_back(expression);
            source += fmt::format(".long ({0}) & 0xffffffff, ({0}) >> 32\n", expression);
        }
    }
    const lab::GuestProgram program = assembled(source);
    const std::vector<std::uint8_t>& data = program.code->machineCode()->sections.at(1).bytes;
    Conversation ask(program, on(1));
    for (std::size_t n = 0; n < expressions.size(); ++n) {
        std::int64_t assembledValue = 0;
        std::memcpy(&assembledValue, &data.at(8 * n), sizeof assembledValue);
        INFO(expressions[n]);
        REQUIRE(std::stoll(answerTo(ask, expressions[n]), nullptr, 0) == assembledValue);
    }
}

} // namespace
} // namespace multimax::testing
