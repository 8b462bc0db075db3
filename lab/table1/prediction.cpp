#include "lab/table1/prediction.hpp"

#include "compiler/joyce/instruction.hpp"
#include "lab/table1/operation_timer.hpp"
#include "lab/table1/paper.hpp"
#include "support/errors.hpp"

#include <set>

namespace multimax::lab::table1 {
namespace {

// The paper's time for one operation. Some of its figures include operands, which are taken off.
std::optional<double> paperTime(const joyce::Instruction& instruction) {
    using enum joyce::Operation;
    const auto paper = paperMicroseconds;
    const auto grows = [&](const std::string& id, const char* each, std::size_t operand = 0) {
        return paper(id) + paper(id + each) * instruction.operand(operand);
    };
    const joyce::Operation operation = instruction.operation();
    if (operation >= Equal && operation <= NotLess)
        return paper("compare.simple");
    if (operation >= EqualReal && operation <= NotLessReal)
        return paper("compare.real");
    switch (operation) {
    case Constant: return paper("constant.simple");
    case ConstantReal: return paper("constant.real");
    case ConstantStructured: return grows("constant.structured", ".per_word");
    case Address: return paper("address.simple");
    case Variable: return paper("value.simple");
    case VariableReal: return paper("value.real");
    case Index:
        return paper("index_address.simple") - paper("address.simple") - paper("value.simple");
    case Value: return paper("index_value.simple") - paper("index_address.simple");
    case ValueReal: return paper("index_value.real") - paper("index_address.real");
    case ValueStructured:
        return grows("value.structured", ".per_word") - paper("address.structured");
    case Assign: return paper("assign.simple");
    case AssignReal: return paper("assign.real");
    case AssignStructured: return grows("assign.structured", ".per_word");
    case Minus: return paper("sign.simple");
    case MinusReal: return paper("sign.real");
    case Add:
    case Subtract: return paper("add.simple");
    case AddReal:
    case SubtractReal: return paper("add.real");
    case Multiply: return paper("multiply.simple");
    case MultiplyReal: return paper("multiply.real");
    case Divide:
    case Modulo: return paper("divide.simple");
    case DivideReal: return paper("divide.real");
    case And:
    case Or: return paper("and_or");
    case Not: return paper("not");
    case ToReal: return paper("to_real");
    case ToInteger: return paper("to_integer");
    case JumpFalse: return paper("if.else");
    case Jump: return paper("if.then") - paper("if.else");
    case Activate: return paper("activate");
    case End: return paper("terminate");
    case Channel:
        return grows("port", ".per_symbol") - paper("address.simple") +
               paper("terminate.per_channel");
    case Output:
    case Input: {
        // Each is given half of a communication without its two ports, value and variable.
        const int words = instruction.operand(1);
        const double whole = words <= 1   ? paper("communicate.simple") - paper("value.simple")
                             : words == 2 ? paper("communicate.real") - paper("value.real")
                                          : grows("communicate.structured", ".per_word", 1) -
                                                grows("value.structured", ".per_word", 1);
        return (whole + paper("communicate.simple.per_processor") - 2 * paper("value.simple") -
                paper("address.simple")) /
               2;
    }
    default: return std::nullopt;
    }
}

struct SystemSites : KernelListener {
    void happened(const KernelEvent& event) override {
        if (event.kind == KernelEvent::Kind::SystemCommand)
            sites.insert(event.site);
    }

    std::set<std::uint32_t> sites;
};

} // namespace

Prediction predict(const GuestProgram& program, RunRequest request,
                   const std::function<bool(const Run&)>& keepGoing) {
    if (program.joyce() == nullptr)
        throw InputError(program.name +
                         " is not a Joyce program, so Table 1 says nothing about it");
    request.processors = 1;
    SystemSites system;
    Run run(program, request);
    run.job.inspector()->listen(&system);
    const OperationTimer timer(run);
    Prediction prediction{run.finish(keepGoing)};
    for (const OperationTime& time : timer.times()) {
        const std::optional<double> each = paperTime({program.joyce()->program.code, time.site});
        if (each && !system.sites.contains(time.site)) {
            prediction.paperUs += *each * static_cast<double>(time.count);
            prediction.measuredUs += time.microseconds;
        } else {
            prediction.uncoveredUs += time.microseconds;
        }
    }
    return prediction;
}

} // namespace multimax::lab::table1
