#include "lab/table1/paper.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace multimax::lab::table1 {
namespace {

PaperFormula single(std::string_view id, double microseconds, std::string_view fittedSetting = {}) {
    return {{{id, microseconds, fittedSetting}}};
}

} // namespace

// clang-format off
const std::vector<PaperRow>& operandRows() {
    static const std::vector<PaperRow> rows = {
        {"Constant", {single("constant.simple", 4.1), single("constant.real", 7),
            {{{"constant.structured", 15}, {"constant.structured.per_word", 2.8}}, "m"}}},
        {"Variable address", {single("address.simple", 4.8, "cpu.refill_clocks"),
            single("address.real", 5), single("address.structured", 5)}},
        {"Variable value", {single("value.simple", 4.8), single("value.real", 8, "fpu.move_clocks"),
            {{{"value.structured", 14}, {"value.structured.per_word", 1.2}}, "m"}}},
        {"v[i] address", {single("index_address.simple", 23), single("index_address.real", 23),
            single("index_address.structured", 23)}},
        {"v[i] value", {single("index_value.simple", 27), single("index_value.real", 30),
            {{{"index_value.structured", 32}, {"index_value.structured.per_word", 1.2}}, "m"}}},
        {":=", {single("assign.simple", 4.7), single("assign.real", 7),
            {{{"assign.structured", 9}, {"assign.structured.per_word", 1.2}}, "m"}}},
        {"< = > <= <> >=", {single("compare.simple", 4.7), single("compare.real", 9),
            {{{"compare.structured", 11}, {"compare.structured.per_word", 2.7}}, "m"}}},
        {"- sign", {single("sign.simple", 5.1), single("sign.real", 8)}},
        {"+ -", {single("add.simple", 5.5), single("add.real", 9, "fpu.add_clocks")}},
        {"*", {single("multiply.simple", 9), single("multiply.real", 9, "fpu.multiply_clocks")}},
        {"/ div mod", {single("divide.simple", 12), single("divide.real", 13, "fpu.divide_clocks")}},
        {"and or", {single("and_or", 4.2)}},
        {"not", {single("not", 3.8)}},
        {"real(i)", {single("to_real", 13, "fpu.float_clocks")}},
        {"integer(x)", {{}, single("to_integer", 15, "fpu.round_clocks")}},
        {"v!s(i) v?s(i)", {
            {{{"communicate.simple", 93}, {"communicate.simple.per_processor", 5.2}}, "p"},
            {{{"communicate.real", 95}, {"communicate.real.per_processor", 5.2}}, "p"},
            {{{"communicate.structured", 96}, {"communicate.structured.per_word", 1.7},
              {"communicate.structured.per_processor", 5.2}}, "mp"}}},
    };
    return rows;
}

const std::vector<PaperRow>& statementRows() {
    static const std::vector<PaperRow> rows = {
        {"Port statement, with its variable", {{{{"port", 44}, {"port.per_symbol", 7.6}}, "s"}}},
        {"Agent statement", {single("activate", 160)}},
        {"Agent termination", {{{{"terminate", 110}, {"terminate.per_channel", 42}}, "c"}}},
        {"if, then branch", {single("if.then", 8.5)}},
        {"if, else branch", {single("if.else", 5.3)}},
        {"while", {{{{"while", 5.3}, {"while.per_iteration", 8.5}}, "n"}}},
        {"Empty program", {{{{"empty", 10000, "umax.start_us"},
                             {"empty.per_processor", 60000, "umax.fork_us"}}, "p"}}},
    };
    return rows;
}
// clang-format on

std::vector<PaperFigure> paperFigures() {
    std::vector<PaperFigure> all;
    for (const auto* rows : {&operandRows(), &statementRows()})
        for (const PaperRow& row : *rows)
            for (const PaperFormula& formula : row.columns)
                all.insert(all.end(), formula.terms.begin(), formula.terms.end());
    return all;
}

double paperMicroseconds(std::string_view id) {
    static const std::vector<PaperFigure> all = paperFigures();
    const auto found = std::ranges::find(all, id, &PaperFigure::id);
    if (found == all.end())
        throw std::logic_error("the paper has no figure " + std::string(id));
    return found->microseconds;
}

} // namespace multimax::lab::table1
