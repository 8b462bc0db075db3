// Colours and fonts. The hues are Okabe and Ito's, which colour-blind people can tell apart.
#pragma once

#include "lab/monitor/program_view.hpp"
#include "ui/gui/model/load_history.hpp"
#include "ui/gui/platform/fonts.hpp"

#include <imgui.h>

namespace multimax::gui {

namespace colour {
inline constexpr ImU32 window = IM_COL32(16, 19, 24, 255);
inline constexpr ImU32 panel = IM_COL32(26, 30, 38, 255);
inline constexpr ImU32 well = IM_COL32(19, 22, 28, 255);
inline constexpr ImU32 raised = IM_COL32(44, 51, 64, 255);
inline constexpr ImU32 rule = IM_COL32(72, 82, 100, 255);
inline constexpr ImU32 text = IM_COL32(232, 235, 240, 255);
inline constexpr ImU32 faint = IM_COL32(156, 165, 180, 255);

inline constexpr ImU32 orange = IM_COL32(230, 159, 0, 255);
inline constexpr ImU32 sky = IM_COL32(86, 180, 233, 255);
inline constexpr ImU32 green = IM_COL32(0, 158, 115, 255);
inline constexpr ImU32 yellow = IM_COL32(240, 228, 66, 255);
inline constexpr ImU32 blue = IM_COL32(0, 114, 178, 255);
inline constexpr ImU32 vermilion = IM_COL32(213, 94, 0, 255);
inline constexpr ImU32 purple = IM_COL32(204, 121, 167, 255);

inline constexpr ImU32 invalidation = vermilion;
inline constexpr ImU32 trouble = IM_COL32(255, 150, 90, 255); // light enough for text
} // namespace colour

ImU32 colourOf(model::Transaction::Kind kind);
ImU32 colourOf(lab::CpuView::Activity activity);
ImU32 colourOf(Severity severity);
ImU32 colourOfProcedure(std::size_t index);
ImU32 mix(ImU32 from, ImU32 to, double share);

// Black or white, whichever can be read on it.
ImU32 inkOn(ImU32 background);

// Rebuilds the fonts and the style for text of this height. Between frames only.
void applyTheme(float pixels);

} // namespace multimax::gui
