#include "ui/gui/widgets/theme.hpp"

namespace multimax::gui {
namespace {

void setStyleColours(ImGuiStyle& style) {
    const auto set = [&](ImU32 value, std::initializer_list<ImGuiCol> uses) {
        for (const ImGuiCol use : uses)
            style.Colors[use] = ImGui::ColorConvertU32ToFloat4(value);
    };
    set(colour::text, {ImGuiCol_Text});
    set(colour::faint, {ImGuiCol_TextDisabled});
    set(colour::window, {ImGuiCol_WindowBg, ImGuiCol_MenuBarBg});
    set(0, {ImGuiCol_ChildBg, ImGuiCol_ScrollbarBg});
    set(mix(colour::panel, colour::raised, 0.3), {ImGuiCol_PopupBg, ImGuiCol_TableRowBgAlt});
    set(colour::rule,
        {ImGuiCol_Border, ImGuiCol_Separator, ImGuiCol_ScrollbarGrab, ImGuiCol_ButtonHovered,
         ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_HeaderHovered});
    set(colour::raised, {ImGuiCol_Button, ImGuiCol_FrameBg, ImGuiCol_TableHeaderBg,
                         ImGuiCol_TitleBg, ImGuiCol_TitleBgActive});
    set(colour::blue, {ImGuiCol_ButtonActive, ImGuiCol_HeaderActive, ImGuiCol_PlotHistogram,
                       ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive});
    set(mix(colour::panel, colour::blue, 0.6), {ImGuiCol_Header});
    set(colour::sky, {ImGuiCol_CheckMark});
    set(IM_COL32(0, 0, 0, 150), {ImGuiCol_ModalWindowDimBg});
}

} // namespace

ImU32 colourOf(model::Transaction::Kind kind) {
    constexpr std::array colours{colour::sky, colour::yellow, colour::purple, colour::faint};
    return colours.at(static_cast<std::size_t>(kind));
}

ImU32 colourOf(lab::CpuView::Activity activity) {
    constexpr std::array colours{colour::well, colour::green, colour::blue, colour::orange,
                                 colour::rule};
    return colours.at(static_cast<std::size_t>(activity));
}

ImU32 colourOf(Severity severity) {
    return severity == Severity::Error ? colour::trouble : colour::yellow;
}

ImU32 colourOfProcedure(std::size_t index) {
    constexpr std::array colours{colour::sky,    colour::orange, colour::green,    colour::purple,
                                 colour::yellow, colour::blue,   colour::vermilion};
    const ImU32 hue = colours.at(index % colours.size());
    return index / colours.size() % 2 == 0 ? hue : mix(hue, colour::text, 0.6);
}

ImU32 mix(ImU32 from, ImU32 to, double share) {
    ImU32 result = 0;
    for (unsigned shift = 0; shift < 32; shift += 8)
        result |= static_cast<ImU32>(std::lerp(from >> shift & 0xFF, to >> shift & 0xFF,
                                               std::clamp(share, 0.0, 1.0)))
                  << shift;
    return result;
}

ImU32 inkOn(ImU32 background) {
    const ImVec4 parts = ImGui::ColorConvertU32ToFloat4(background);
    return 0.3F * parts.x + 0.59F * parts.y + 0.11F * parts.z > 0.55F ? colour::window
                                                                      : IM_COL32_WHITE;
}

void applyTheme(float pixels) {
    buildFonts(pixels);
    ImGuiStyle style;
    style.WindowPadding = {8, 6};
    style.FramePadding = {8, 4};
    style.ItemSpacing = {6, 4};
    style.CellPadding = {5, 1};
    style.ScrollbarSize = 12;
    style.ScrollbarRounding = 0;
    // SDL's software renderer rounds vertices to pixels, which makes smoothed edges ragged.
    style.AntiAliasedLines = style.AntiAliasedFill = false;
    style.ScaleAllSizes(pixels / 16);
    setStyleColours(style);
    ImGui::GetStyle() = style;
}

} // namespace multimax::gui
