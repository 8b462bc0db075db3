#include "lab/guests/finding.hpp"

#include "support/text.hpp"

namespace multimax::lab {

std::string reportOf(std::span<const Finding> findings, const DebugInfo& program) {
    std::string report;
    for (const Finding& finding : findings) {
        if (finding.kind == Finding::Kind::Failure)
            continue;
        if (finding.site && program.lines.lineAt(*finding.site))
            report += printable(program.lines.placeAt(*finding.site)) + ": ";
        report += finding.text + '\n';
    }
    return report;
}

} // namespace multimax::lab
