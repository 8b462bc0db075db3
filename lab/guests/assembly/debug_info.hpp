#pragma once

#include "lab/guests/assembly/language.hpp"
#include "lab/guests/assembly/rules.hpp"

namespace multimax::lab {

// A site is an instruction's address.
class AssemblyDebugInfo : public DebugInfo {
public:
    explicit AssemblyDebugInfo(const Executable& executable)
        : DebugInfo(assemblyLanguage(), executable.lines, executable.entry) {}

    std::vector<Site> lineEntrances() const override {
        std::vector<Site> sites;
        sites.reserve(lines.spans.size());
        for (const LineSpan& span : lines.spans)
            sites.push_back(span.start);
        return sites;
    }

    std::unique_ptr<LanguageRules> rulesIn(const Scope& scope) const override {
        return std::make_unique<AssemblyRules>(scope);
    }
};

} // namespace multimax::lab
