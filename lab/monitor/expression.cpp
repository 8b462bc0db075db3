#include "lab/monitor/expression.hpp"

#include "support/errors.hpp"
#include "support/numbers.hpp"
#include "support/text.hpp"

#include <charconv>

namespace multimax::lab::monitor {
namespace {

bool isNamePart(char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

double asReal(const Value& value) {
    return value.real.value_or(static_cast<double>(value.number));
}

Value truth(bool holds) {
    return {.number = holds ? 1 : 0, .isTruth = true};
}

class Evaluator {
public:
    Evaluator(const Session& session, std::string_view text) : session_(session), rest_(text) {}

    Value whole() {
        constexpr std::size_t longest = 500; // which bounds the recursion
        if (rest_.size() > longest)
            throw InputError("the expression is too long");
        Value value = logic();
        if (!trimmed(rest_).empty())
            fail("an operator");
        return value;
    }

private:
    [[noreturn]] void fail(std::string_view expected) const {
        throw InputError(trimmed(rest_).empty()
                             ? fmt::format("expected {} at the end", expected)
                             : fmt::format("expected {} at '{}'", expected, trimmed(rest_)));
    }

    bool accept(std::string_view token) {
        rest_ = trimmed(rest_);
        if (!rest_.starts_with(token) || (isNamePart(token[0]) && rest_.size() > token.size() &&
                                          isNamePart(rest_[token.size()])))
            return false;
        rest_.remove_prefix(token.size());
        return true;
    }

    void expect(std::string_view token) {
        if (!accept(token))
            fail(fmt::format("'{}'", token));
    }

    std::string name() {
        rest_ = trimmed(rest_);
        std::string word(rest_.begin(), std::ranges::find_if_not(rest_, isNamePart));
        if (word.empty())
            fail("a name or a number");
        rest_.remove_prefix(word.size());
        return word;
    }

    const Value& scalar(const Value& value) const {
        using joyce::TypeKind;
        if (value.variable)
            if (const TypeKind kind = session_.program().types[value.variable->type].kind;
                kind == TypeKind::Array || kind == TypeKind::Record)
                throw InputError(fmt::format("{} has parts; choose one", value.variable->name));
        return value;
    }

    Value logic() {
        Value left = conjunction();
        while (accept("or") || accept("||"))
            left = truth((conjunction().number | left.number) != 0);
        return left;
    }

    Value conjunction() {
        Value left = comparison();
        while (accept("and") || accept("&&"))
            left = truth(comparison().number != 0 && left.number != 0);
        return left;
    }

    Value comparison() {
        Value left = sum();
        for (const std::string_view sign : {"==", "!=", "<>", "<=", ">=", "=", "<", ">"}) {
            if (!accept(sign))
                continue;
            const double a = asReal(scalar(left));
            const double b = asReal(scalar(sum()));
            const char relation = a < b ? '<' : a > b ? '>' : '=';
            return truth(sign == "!=" ? a != b : sign.find(relation) != std::string_view::npos);
        }
        return left;
    }

    // Whole numbers wrap at 64 bits.
    Value combine(const Value& left, char operation, const Value& right) const {
        if ((operation == '/' || operation == '%') && asReal(scalar(right)) == 0)
            throw InputError("division by zero");
        const auto apply = [&](auto a, auto b) {
            return operation == '+' ? a + b : operation == '-' ? a - b : a * b;
        };
        if (scalar(left).real || scalar(right).real) {
            const double a = asReal(left), b = asReal(right);
            return {.real = operation == '/'   ? a / b
                            : operation == '%' ? std::fmod(a, b)
                                               : apply(a, b)};
        }
        const auto a = static_cast<std::uint64_t>(left.number);
        const auto b = static_cast<std::uint64_t>(right.number);
        if (operation == '%')
            return {right.number == -1 ? 0 : left.number % right.number};
        if (operation == '/')
            return {right.number == -1 ? static_cast<std::int64_t>(-a)
                                       : left.number / right.number};
        return {.number = static_cast<std::int64_t>(apply(a, b)),
                .isAddress = left.isAddress != right.isAddress};
    }

    Value sum() {
        Value left = product();
        while (const char operation = accept("+") ? '+' : accept("-") ? '-' : '\0')
            left = combine(left, operation, product());
        return left;
    }

    Value product() {
        Value left = factor();
        while (const char operation = accept("*")                    ? '*'
                                      : accept("/") || accept("div") ? '/'
                                      : accept("%") || accept("mod") ? '%'
                                                                     : '\0')
            left = combine(left, operation, factor());
        return left;
    }

    Value factor() {
        if (accept("-"))
            return combine({}, '-', factor());
        if (accept("not") || accept("!"))
            return truth(factor().number == 0);
        if (accept("*"))
            return wordAt(static_cast<std::uint32_t>(factor().number));
        if (accept("&")) {
            const Value value = factor();
            if (!value.place && !value.isAddress)
                throw InputError("only a variable or a label has an address");
            return {.number = value.place ? *value.place : value.number, .isAddress = true};
        }
        if (accept("(")) {
            Value value = logic();
            expect(")");
            return value;
        }
        if (accept("$"))
            return registerNamed(name());
        if (rest_.size() >= 3 && rest_[0] == '\'' && rest_[2] == '\'')
            return {static_cast<unsigned char>(std::exchange(rest_, rest_.substr(3))[1])};
        if (!rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9')
            return numeral();
        return named(name());
    }

    Value numeral() {
        const bool hexadecimal = rest_.starts_with("0x") || rest_.starts_with("0X");
        const char* end = rest_.data() + rest_.size();
        Value value{.isAddress = hexadecimal};
        auto result = std::from_chars(rest_.data() + (hexadecimal ? 2 : 0), end, value.number,
                                      hexadecimal ? 16 : 10);
        if (!hexadecimal && result.ptr != end && (*result.ptr == '.' || *result.ptr == 'e'))
            result = fromChars(rest_.data(), end, value.real.emplace());
        if (result.ec != std::errc())
            fail("a number that fits");
        rest_.remove_prefix(result.ptr - rest_.data());
        return value;
    }

    Value wordAt(std::uint32_t address) const {
        const std::vector<std::uint8_t> bytes =
            bytesAt(session_.debugger, session_.cpu, address, 4);
        if (bytes.size() < 4)
            throw InputError(fmt::format("there is no memory at {:#x} at this time", address));
        std::int32_t word = 0;
        std::memcpy(&word, bytes.data(), sizeof word);
        return {.number = word, .place = address};
    }

    Value registerNamed(const std::string& word) const {
        const ns32000::Registers& registers = session_.registers();
        for (std::size_t n = 0; n < registerNames.size(); ++n)
            if (word == registerNames[n])
                return n < ns32000::Fp ? Value{static_cast<std::int32_t>(registers.r[n])}
                                       : Value{.number = registers.r[n], .isAddress = true};
        for (std::size_t n = 0; n < registers.f.size(); ++n)
            if (word == fmt::format("f{}", n))
                return {.real = std::bit_cast<float>(registers.f[n])};
        const std::map<std::string, std::int64_t> others = {{"psr", registers.psr},
                                                            {"fsr", registers.fsr},
                                                            {"mod", registers.mod},
                                                            {"cpu", session_.cpu},
                                                            {"agent", session_.agentSerial}};
        if (!others.contains(word))
            throw InputError(
                fmt::format("there is no register ${}; 'info registers' lists them", word));
        return {others.at(word)};
    }

    // The agent's variables hide the program's constants, and those the kernel's symbols.
    Value named(const std::string& word) {
        std::vector<std::string> known;
        const auto matches = [&](const std::string& candidate) {
            known.push_back(candidate);
            return lowerCase(candidate) == lowerCase(word);
        };
        const std::optional<AgentView> agent = session_.findAgent(session_.agentSerial);
        if (agent)
            for (const Variable& variable : variablesOf(session_.kernel(), agent->address))
                if (matches(variable.name))
                    return selected(variable);
        if (session_.debugger.joyce() != nullptr) {
            if (matches("true") || matches("false"))
                return truth(lowerCase(word) == "true");
            for (const joyce::TypeInfo& type : session_.program().types)
                for (std::uint32_t n = 0; n < type.members.size(); ++n)
                    if (type.kind == joyce::TypeKind::Enumerated && matches(type.members[n].name))
                        return {n};
        }
        for (const Symbol& symbol : session_.debugger.executable().symbols)
            if (matches(symbol.name) && symbol.name == word)
                return {.number = symbol.value, .isAddress = symbol.isAddress};
        if (session_.debugger.joyce() != nullptr && !agent)
            session_.agent(); // which says why there are no variables
        throw InputError(fmt::format(
            "{} '{}'{}", agent ? "agent " + agent->name + " has no variable" : "there is no symbol",
            word, suggestion(word, known)));
    }

    Variable field(const Variable& record) {
        const joyce::TypeInfo& type = session_.program().types[record.type];
        const std::string word = name();
        std::vector<std::string> known;
        for (std::uint32_t n = 0; type.kind == joyce::TypeKind::Record && n < type.members.size();
             ++n) {
            if (lowerCase(type.members[n].name) == lowerCase(word))
                return partOf(session_.program(), record, n);
            known.push_back(type.members[n].name);
        }
        throw InputError(
            fmt::format("{} has no field '{}'{}", record.name, word, suggestion(word, known)));
    }

    Variable element(const Variable& array) {
        const joyce::TypeInfo& type = session_.program().types[array.type];
        if (type.kind != joyce::TypeKind::Array)
            throw InputError(array.name + " is not an array");
        const Value index = scalar(logic());
        if (index.real)
            throw InputError("an index cannot be a real");
        if (index.number < type.lower || index.number > type.upper)
            throw InputError(fmt::format("index {} is out of range {}..{}", index.number,
                                         type.lower, type.upper));
        expect("]");
        return partOf(session_.program(), array,
                      static_cast<std::uint32_t>(index.number - type.lower));
    }

    Value selected(const Variable& variable) {
        if (accept("."))
            return selected(field(variable));
        if (accept("["))
            return selected(element(variable));
        Value value = wordAt(variable.address);
        value.variable = variable;
        if (session_.program().types[variable.type].kind == joyce::TypeKind::Real)
            value.real = realAt(session_.kernel(), variable.address);
        return value;
    }

    const Session& session_;
    std::string_view rest_;
};

} // namespace

Value evaluate(const Session& session, std::string_view text) {
    return Evaluator(session, text).whole();
}

std::uint32_t evaluateAddress(const Session& session, std::string_view text) {
    const Value value = evaluate(session, text);
    if (value.variable &&
        session.program().types[value.variable->type].kind != joyce::TypeKind::Port)
        return value.variable->address;
    if (value.real || value.number < INT32_MIN || value.number > UINT32_MAX)
        throw InputError(fmt::format("'{}' is not a 32-bit address", text));
    return static_cast<std::uint32_t>(value.number);
}

} // namespace multimax::lab::monitor
