#include "ui/gui/widgets/widgets.hpp"

#include "support/text.hpp"
#include "ui/gui/platform/imgui_compat.hpp"
#include "ui/gui/widgets/automation.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

// One draw call has room for 16,384 glyphs, and a text is one call.
constexpr std::size_t mostBytesInCall = 15'000;

std::string shortened(std::string_view whole, float width, ImFont& font) {
    std::string text = drawable(whole);
    const float height = compat::heightOf(font);
    const char* start = text.c_str();
    const char* end = start + text.size();
    if (font.CalcTextSizeA(height, FLT_MAX, 0, start, end).x <= width + 1)
        return text;
    const float room = width - font.CalcTextSizeA(height, FLT_MAX, 0, "…").x;
    font.CalcTextSizeA(height, std::max(room, 0.0F), 0, start, end, &end);
    return end == start ? "" : std::string(start, end) + "…";
}

// At the ends of lines where it can.
void labelInPieces(std::string_view text) {
    ImGui::BeginGroup();
    while (!text.empty()) {
        std::size_t size = std::min(text.size(), mostBytesInCall);
        if (size < text.size()) {
            if (const std::size_t lineEnd = text.rfind('\n', size - 1); lineEnd < size)
                size = lineEnd + 1;
            else
                while (isUtf8Continuation(text[size]))
                    --size;
        }
        ImGui::TextUnformatted(text.data(), text.data() + size);
        text.remove_prefix(size);
    }
    ImGui::EndGroup();
}

// The starts of the rows into which a text breaks, and then its end.
std::vector<std::size_t> rowStarts(std::string_view text, std::size_t columns) {
    std::vector<std::size_t> starts{0};
    for (std::size_t at = 0, column = 0; at < text.size(); ++at) {
        if (text[at] == '\n') {
            starts.push_back(at + 1);
            column = 0;
        } else if (!isUtf8Continuation(text[at]) && column++ == columns) {
            starts.push_back(at);
            column = 1;
        }
    }
    if (starts.back() != text.size())
        starts.push_back(text.size());
    return starts;
}

} // namespace

Box Box::cutLeft(float size, float gap) {
    const Box part{left, top, std::floor(left + size), bottom};
    left = part.right + gap;
    return part;
}

Box Box::cutRight(float size, float gap) {
    const Box part{std::floor(right - size), top, right, bottom};
    right = part.left - gap;
    return part;
}

Box Box::cutTop(float size, float gap) {
    const Box part{left, top, right, std::floor(top + size)};
    top = part.bottom + gap;
    return part;
}

Box Box::cutBottom(float size, float gap) {
    const Box part{left, std::floor(bottom - size), right, bottom};
    bottom = part.top - gap;
    return part;
}

bool Box::hovered() const {
    return ImGui::IsWindowHovered() && ImGui::IsMouseHoveringRect(from(), to());
}

Box remainingSpace() {
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const ImVec2 size = ImGui::GetContentRegionAvail();
    return {at.x, at.y, at.x + std::max(size.x, 1.0F), at.y + std::max(size.y, 1.0F)};
}

Box lastItem() {
    const ImVec2 from = ImGui::GetItemRectMin();
    const ImVec2 to = ImGui::GetItemRectMax();
    return {from.x, from.y, to.x, to.y};
}

Panel::Panel(const Box& box, const std::string& title, std::string_view help, const char* id) {
    ImGui::SetCursorScreenPos(box.from());
    ImGui::PushStyleColor(ImGuiCol_ChildBg, colour::panel);
    compat::beginPaddedChild(id != nullptr ? id : title.c_str(),
                             {std::max(box.width(), 1.0F), std::max(box.height(), 1.0F)},
                             ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    ImGui::PopStyleColor();
    if (title.empty())
        return;
    ImGui::BeginGroup();
    {
        const UsingFont bold(Font::Bold);
        label(title);
    }
    if (!help.empty()) {
        ImGui::SameLine();
        label("(?)", colour::faint);
    }
    ImGui::EndGroup();
    explain(help);
}

void label(std::string_view text, ImU32 ink) {
    ImGui::PushStyleColor(ImGuiCol_Text, ink);
    if (const std::string shown = drawable(text); shown.size() > mostBytesInCall)
        labelInPieces(shown);
    else
        ImGui::TextUnformatted(shown.c_str());
    ImGui::PopStyleColor();
}

void paragraph(std::string_view text, ImU32 ink) {
    ImGui::PushTextWrapPos(0);
    label(text, ink);
    ImGui::PopTextWrapPos();
}

void labelRight(std::string_view text, ImU32 ink) {
    const float spare =
        ImGui::GetContentRegionAvail().x - ImGui::CalcTextSize(drawable(text).c_str()).x;
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() + std::max(spare, 0.0F));
    label(text, ink);
}

void labelFitted(std::string_view text, ImU32 ink) {
    if (text.empty())
        return label("");
    const std::string shown = shortened(text, ImGui::GetContentRegionAvail().x, *ImGui::GetFont());
    label(shown, ink);
    if (shown != drawable(text))
        explain(text);
}

void tooltip(std::string_view text) {
    const UsingFont body(Font::Body);
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(em(28));
    label(text);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

void explain(std::string_view text) {
    if (!text.empty() && ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) &&
        !ImGui::IsItemActive())
        tooltip(text);
}

bool button(const std::string& name, std::string_view help, bool enabled, float width) {
    ImGui::BeginDisabled(!enabled);
    const bool clicked = ImGui::Button(drawable(name).c_str(), {width, 0});
    ImGui::EndDisabled();
    if (enabled)
        automation::mark(name);
    explain(help);
    return clicked;
}

bool choice(const std::string& name, bool chosen, std::string_view help) {
    ImGui::PushStyleColor(ImGuiCol_Button, chosen ? colour::blue : colour::raised);
    ImGui::PushStyleColor(ImGuiCol_ButtonHovered, chosen ? colour::blue : colour::rule);
    const bool clicked = button(name, help);
    ImGui::PopStyleColor(2);
    return clicked;
}

void sameLineIfRoom(float width, float spacing) {
    if (ImGui::GetItemRectMax().x + spacing + width <= remainingSpace().right)
        ImGui::SameLine(0, spacing);
}

void legend(const std::vector<LegendEntry>& entries) {
    const float height = heightOf(Font::Small);
    for (const LegendEntry& entry : entries) {
        const float width = em(1) + widthOf(entry.name, Font::Small);
        if (&entry != &entries.front())
            sameLineIfRoom(width, em(0.7F));
        const ImVec2 at = ImGui::GetCursorScreenPos();
        ImGui::Dummy({width, height});
        fill({at.x, at.y + em(0.1F), at.x + em(0.7F), at.y + em(0.8F)}, entry.colour);
        write({at.x + em(1), at.y, at.x + width, at.y + height}, entry.name, colour::faint,
              Font::Small, 0);
        explain(entry.help);
    }
}

std::vector<LegendEntry> transactionLegend(bool withInvalidations) {
    using Carried = model::Transaction::Kind;
    std::vector<LegendEntry> entries{
        {colourOf(Carried::Read), "read",
         "A cache has missed, and fetches a line from memory. Hits never reach the bus."},
        {colourOf(Carried::Write), "write",
         "The caches are write-through: every write goes over the bus to memory."},
        {colourOf(Carried::Interlocked), "interlock",
         "A read and a write that nothing can come between: the test-and-set that takes a lock."}};
    if (withInvalidations)
        entries.push_back({colour::invalidation, "invalidation",
                           "Every cache watches the bus, and drops its copy of a line that another "
                           "CPU writes. That keeps the caches coherent."});
    return entries;
}

void table(const char* id, std::initializer_list<Column> columns, std::size_t rows,
           const std::function<void(std::size_t)>& row, std::optional<std::size_t> reveal) {
    const bool stretches =
        std::ranges::any_of(columns, [](const Column& column) { return column.ems == 0; });
    if (!ImGui::BeginTable(id, static_cast<int>(columns.size()),
                           ImGuiTableFlags_ScrollY | (stretches ? 0 : ImGuiTableFlags_ScrollX) |
                               ImGuiTableFlags_RowBg | ImGuiTableFlags_PadOuterX))
        return;
    ImGui::TableSetupScrollFreeze(0, 1);
    for (const Column& column : columns)
        ImGui::TableSetupColumn(column.title,
                                column.ems == 0 ? ImGuiTableColumnFlags_WidthStretch
                                                : ImGuiTableColumnFlags_WidthFixed,
                                column.ems == 0 ? 1 : em(column.ems));
    ImGui::TableNextRow(ImGuiTableRowFlags_Headers);
    for (const Column& column : columns) {
        ImGui::TableNextColumn();
        const UsingFont small(Font::Small);
        (column.numeric ? labelRight : label)(column.title, colour::faint);
        explain(column.help);
    }
    const float height = ImGui::GetTextLineHeight() + 2 * ImGui::GetStyle().CellPadding.y;
    if (reveal) {
        const float at = static_cast<float>(*reveal) * height;
        const float share = (at - ImGui::GetScrollY()) / ImGui::GetWindowHeight();
        if (share < 0.1F || share > 0.65F)
            ImGui::SetScrollY(
                std::max(0.0F, std::floor((at - ImGui::GetWindowHeight() / 3) / height) * height));
    }
    const auto make = [&](int from, int to) {
        for (int n = from; n < to; ++n) {
            ImGui::TableNextRow();
            ImGui::PushID(n);
            row(n);
            ImGui::PopID();
        }
    };
    if (rows <= 100) {
        make(0, static_cast<int>(rows));
    } else {
        ImGuiListClipper clipper;
        clipper.Begin(static_cast<int>(rows), height);
        while (clipper.Step())
            make(clipper.DisplayStart, clipper.DisplayEnd);
    }
    ImGui::EndTable();
}

void transcript(const char* id, std::string_view text, bool wraps, float height) {
    constexpr std::size_t longestRow = 200;
    constexpr std::size_t mostBytes = 100'000;
    const UsingFont mono(Font::Mono);
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 1});
    ImGui::BeginChild(id, {0, height}, false, wraps ? 0 : ImGuiWindowFlags_HorizontalScrollbar);
    if (text.size() > mostBytes) {
        label(fmt::format("({} earlier bytes are not shown)", text.size() - mostBytes),
              colour::faint);
        text.remove_prefix(text.size() - mostBytes);
    }
    const std::string shown = drawable(text);
    text = shown;
    const float room = ImGui::GetWindowWidth() - ImGui::GetStyle().ScrollbarSize;
    const std::vector<std::size_t> starts = rowStarts(
        text, !wraps ? longestRow
                     : static_cast<std::size_t>(std::max(1.0F, room / widthOf("m", Font::Mono))));
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(starts.size() - 1), ImGui::GetTextLineHeightWithSpacing());
    while (clipper.Step())
        for (int n = clipper.DisplayStart; n < clipper.DisplayEnd; ++n)
            label(text.substr(starts[n], starts[n + 1] - starts[n]));
    if (ImGui::GetScrollY() >= ImGui::GetScrollMaxY())
        ImGui::SetScrollHereY(1);
    ImGui::EndChild();
    ImGui::PopStyleVar();
}

void fill(const Box& box, ImU32 ink) {
    if (box.to().x > box.from().x && box.to().y > box.from().y)
        ImGui::GetWindowDrawList()->AddRectFilled(box.from(), box.to(), ink);
}

void outline(const Box& box, ImU32 ink, float thickness) {
    fill({box.left, box.top, box.right, box.top + thickness}, ink);
    fill({box.left, box.bottom - thickness, box.right, box.bottom}, ink);
    fill({box.left, box.top, box.left + thickness, box.bottom}, ink);
    fill({box.right - thickness, box.top, box.right, box.bottom}, ink);
}

void dot(ImVec2 centre, float radius, ImU32 ink) {
    ImGui::GetWindowDrawList()->AddCircleFilled({centre.x + 0.5F, centre.y + 0.5F}, radius, ink,
                                                16);
}

float widthOf(std::string_view text, Font font) {
    return std::ceil(
        fontOf(font)->CalcTextSizeA(heightOf(font), FLT_MAX, 0, drawable(text).c_str()).x);
}

void write(const Box& box, std::string_view text, ImU32 ink, Font font, float align) {
    if (text.empty())
        return;
    ImFont& face = *fontOf(font);
    const std::string shown = shortened(text, box.width(), face);
    const ImVec2 at{std::floor(box.left + align * (box.width() - widthOf(shown, font))),
                    std::floor(box.top + (box.height() - heightOf(font)) / 2)};
    ImGui::GetWindowDrawList()->AddText(&face, heightOf(font), at, ink, shown.c_str());
}

std::string percentText(double share, int decimals) {
    return fmt::format("{:.{}f}%", 100 * share, decimals);
}

double ratio(std::uint64_t part, std::uint64_t whole) {
    return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

} // namespace multimax::gui
