#include "compiler/assembler/lines.hpp"

namespace multimax::assembler {
namespace {

bool endsInCode(const Fragment& fragment) {
    const auto* padding = std::get_if<Padding>(&fragment.tail);
    return fragment.tailSize > 0 && (padding == nullptr || padding->isCode);
}

void appendSpans(std::vector<LineSpan>& spans, const SectionDraft& draft) {
    const std::size_t first = spans.size(); // a span stays within its section
    const auto add = [&](std::int64_t address, std::int64_t size, SourceLine line) {
        const LineSpan span{static_cast<std::uint32_t>(address), static_cast<std::uint32_t>(size),
                            line};
        if (spans.size() > first && spans.back().line == line &&
            spans.back().start + spans.back().size == span.start)
            spans.back().size += span.size;
        else
            spans.push_back(span);
    };
    auto code = draft.fixedCode.begin();
    for (std::size_t index = 0; index < draft.fragments.size(); ++index) {
        const Fragment& fragment = draft.fragments[index];
        for (; code != draft.fixedCode.end() && code->fragment == index; ++code)
            add(fragment.address + code->span.start, code->span.size, code->span.line);
        if (endsInCode(fragment))
            add(fragment.tailAddress(), fragment.tailSize, fragment.place.owner());
    }
}

} // namespace

LineTable lineTableOf(Program& program, const std::deque<SourceFile>& files) {
    LineTable lines;
    for (const SourceFile& file : files)
        lines.files.push_back({file.name, file.text});
    for (const SectionKind kind : sectionKinds)
        appendSpans(lines.spans, program.section(kind));
    return lines;
}

} // namespace multimax::assembler
