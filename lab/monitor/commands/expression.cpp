#include "lab/monitor/commands/expression.hpp"

#include "lab/monitor/commands/expression_parser.hpp"
#include "support/text.hpp"

#include <bit>
#include <cstring>
#include <map>

namespace multimax::lab::monitor {
namespace {

std::uint32_t addressIn(const Value& value, std::string_view what) {
    if (value.real || value.text || value.number < INT32_MIN || value.number > UINT32_MAX)
        throw InputError(fmt::format("{} is not a 32-bit address", what));
    return static_cast<std::uint32_t>(value.number);
}

class Evaluator {
public:
    explicit Evaluator(const CommandContext& context)
        : context_(context), rules_(rulesOf(context)) {}

    Value whole(std::string_view text, bool asAddress) const {
        const std::vector<Notation>& notations = rules_->notations();
        for (std::size_t n = 0;; ++n) {
            try {
                return value(parseExpression(text, *rules_, notations[n]), asAddress);
            } catch (const Misreading&) {
                if (n + 1 == notations.size())
                    throw;
            }
        }
    }

private:
    Value value(const ExpressionTree& tree, bool asAddress) const {
        using Kind = ExpressionTree::Kind;
        const auto operand = [&](std::size_t n) { return value(tree.operands[n], asAddress); };
        switch (tree.kind) {
        case Kind::Literal: return tree.literal;
        case Kind::Name: return named(tree.word, asAddress);
        case Kind::Register: return registerNamed(tree.word);
        case Kind::Unary: return unary(tree, asAddress);
        case Kind::Choice: return operand(operand(0).holds() ? 1 : 2);
        case Kind::Field: return rules_->field(operand(0), tree.word);
        case Kind::Conversion: return rules_->converted(tree.word, operand(0));
        case Kind::Nil: return rules_->nil(tree.word);
        case Kind::Element:
        case Kind::Binary: break;
        }
        const Value left = operand(0);
        if (tree.kind == Kind::Element)
            return rules_->element(left, operand(1));
        if (tree.word == "&&")
            return rules_->truth(left.holds() && operand(1).holds());
        if (tree.word == "||")
            return rules_->truth(left.holds() || operand(1).holds());
        return rules_->binary(tree.word, left, operand(1));
    }

    Value unary(const ExpressionTree& tree, bool asAddress) const {
        const Value operand =
            value(tree.operands[0], asAddress || tree.word == "*" || tree.word == "&");
        if (tree.word == "*")
            return wordAt(addressIn(operand, "the operand of '*'"));
        if (tree.word != "&")
            return rules_->unary(tree.word, operand);
        if (!operand.place && !operand.isAddress)
            throw InputError("only a variable or a label has an address");
        return {.number = operand.place ? *operand.place : operand.number, .isAddress = true};
    }

    Value wordAt(std::uint32_t address) const {
        const std::vector<std::uint8_t> bytes =
            bytesAt(context_.debugger, context_.cpu, address, 4);
        if (bytes.size() < 4)
            throw InputError(fmt::format("there is no memory at {:#x} at this time", address));
        std::int32_t word = 0;
        std::memcpy(&word, bytes.data(), sizeof word);
        return {.number = word, .place = address};
    }

    // Or else a symbol, which is how to reach one that the program's names hide.
    Value registerNamed(const std::string& name) const {
        const std::string word = lowerCase(name);
        const ns32000::Registers& registers = context_.registers();
        for (std::size_t n = 0; n < registerNames.size(); ++n)
            if (word == registerNames[n])
                return n < ns32000::Fp ? Value{static_cast<std::int32_t>(registers.r[n])}
                                       : Value{.number = registers.r[n], .isAddress = true};
        for (std::size_t n = 0; n < registers.f.size(); ++n)
            if (word == fmt::format("f{}", n))
                return {.real = std::bit_cast<float>(registers.f[n]), .isSingle = true};
        const std::map<std::string, std::int64_t> others = {{"psr", registers.psr},
                                                            {"fsr", registers.fsr},
                                                            {"mod", registers.mod},
                                                            {"cpu", context_.cpu},
                                                            {"agent", context_.agentSerial}};
        if (others.contains(word))
            return {others.at(word)};
        if (const std::optional<Value> symbol = symbolNamed(name))
            return *symbol;
        throw InputError(
            fmt::format("there is no register ${}; 'info registers' lists them", name));
    }

    std::optional<Value> symbolNamed(const std::string& name) const {
        const Symbol* symbol = context_.debugger.executable().findSymbol(name);
        if (symbol == nullptr)
            return std::nullopt;
        return Value{.number = std::int64_t{symbol->upperHalf} << 32 | symbol->value,
                     .isAddress = symbol->isAddress};
    }

    Value named(const std::string& name, bool asAddress) const {
        if (const std::optional<Value> own = rules_->valueNamed(name, asAddress))
            return *own;
        if (const std::optional<Value> symbol = symbolNamed(name))
            return *symbol;
        std::vector<std::string> symbols;
        for (const Symbol& symbol : context_.debugger.executable().symbols)
            symbols.push_back(symbol.name);
        throw InputError(rules_->whyUnknown(name, std::move(symbols)));
    }

    const CommandContext& context_;
    std::unique_ptr<LanguageRules> rules_;
};

} // namespace

std::unique_ptr<LanguageRules> rulesOf(const CommandContext& context) {
    return context.program().rulesIn(context.scope());
}

Value evaluate(const CommandContext& context, std::string_view text) {
    return Evaluator(context).whole(text, false);
}

Value evaluatePlace(const CommandContext& context, std::string_view text) {
    return Evaluator(context).whole(text, true);
}

std::uint32_t evaluateAddress(const CommandContext& context, std::string_view text) {
    const Value value = evaluatePlace(context, text);
    if (value.variable && !value.isReference)
        return value.variable->address;
    return addressIn(value, fmt::format("'{}'", text));
}

} // namespace multimax::lab::monitor
