#pragma once

#include "compiler/joyce/compiler.hpp"
#include "lab/guests/debug_info.hpp"

namespace multimax::lab {

// A site is a byte offset into the P-code.
class JoyceDebugInfo : public DebugInfo {
public:
    explicit JoyceDebugInfo(joyce::Compilation compiled);

    std::vector<Site> lineEntrances() const override;
    std::vector<Site> operations() const override;
    ListingRow operationAt(Site site) const override;
    std::unique_ptr<LanguageRules> rulesIn(const Scope& scope) const override;
    std::unique_ptr<Variables> variablesIn(const Scope& scope) const override;

    const joyce::Compilation compilation;
};

} // namespace multimax::lab
