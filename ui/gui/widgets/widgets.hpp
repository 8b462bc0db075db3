// The parts that views are made of.
#pragma once

#include "ui/gui/widgets/theme.hpp"

#include <functional>

namespace multimax::gui {

struct Box {
    float left = 0;
    float top = 0;
    float right = 0;
    float bottom = 0;

    float width() const { return right - left; }
    float height() const { return bottom - top; }
    ImVec2 from() const { return {std::floor(left), std::floor(top)}; }
    ImVec2 to() const { return {std::floor(right), std::floor(bottom)}; }
    ImVec2 centre() const {
        return {std::floor((left + right) / 2), std::floor((top + bottom) / 2)};
    }
    Box inset(float x, float y) const { return {left + x, top + y, right - x, bottom - y}; }

    // Each cuts a part off, with a gap after it, and returns that part.
    Box cutLeft(float size, float gap = em(0.4F));
    Box cutRight(float size, float gap = em(0.4F));
    Box cutTop(float size, float gap = em(0.4F));
    Box cutBottom(float size, float gap = em(0.4F));

    bool hovered() const;
};

// What is left of the present window.
Box remainingSpace();

// The place of the last item. ImGui ends a label at "##", so a user's text is written over an item
// that has none.
Box lastItem();

// A titled window that fills a box until the end of the scope.
class Panel {
public:
    Panel(const Box& box, const std::string& title, std::string_view help,
          const char* id = nullptr);
    Panel(const Panel&) = delete;
    Panel& operator=(const Panel&) = delete;
    ~Panel() { ImGui::EndChild(); }
};

// None of these takes text for a format.
void label(std::string_view text, ImU32 ink = colour::text);
void paragraph(std::string_view text, ImU32 ink = colour::text);
void labelRight(std::string_view text, ImU32 ink = colour::text);  // in a table's cell
void labelFitted(std::string_view text, ImU32 ink = colour::text); // shortened, and whole on hover
void tooltip(std::string_view text);
void explain(std::string_view text); // the last item, on hover
bool button(const std::string& name, std::string_view help = "", bool enabled = true,
            float width = 0);
bool choice(const std::string& name, bool chosen, std::string_view help = "");

// Stays on the line if so much more fits on it.
void sameLineIfRoom(float width, float spacing = em(0.9F));

struct LegendEntry {
    ImU32 colour;
    std::string name;
    std::string_view help{};
};
void legend(const std::vector<LegendEntry>& entries);
std::vector<LegendEntry> transactionLegend(bool withInvalidations);

struct Column {
    const char* title;
    float ems = 0; // 0 to take what is left; if none does, the table scrolls sideways
    std::string_view help{};
    bool numeric = false;
};

// A scrolling table that fills the window. The function calls ImGui::TableNextColumn() before each
// cell. Beyond 100 rows it makes only those that can be seen, and they must be one line high.
void table(const char* id, std::initializer_list<Column> columns, std::size_t rows,
           const std::function<void(std::size_t)>& row, std::optional<std::size_t> reveal = {});

// Fixed-width text that follows its end unless the user has scrolled away.
void transcript(const char* id, std::string_view text, bool wraps, float height = 0);

// Drawing at a place, outside ImGui's layout.
void fill(const Box& box, ImU32 ink);
void outline(const Box& box, ImU32 ink, float thickness = 1);
void dot(ImVec2 centre, float radius, ImU32 ink);
float widthOf(std::string_view text, Font font = Font::Body);

// Centred in height, placed in width from 0 (left) to 1 (right), and shortened to fit.
void write(const Box& box, std::string_view text, ImU32 ink, Font font = Font::Body,
           float align = 0.5F);

std::string percentText(double share, int decimals = 0);

// 0 if the whole is.
double ratio(std::uint64_t part, std::uint64_t whole);

} // namespace multimax::gui
