#include "ui/gui/platform/fonts.hpp"

#include "support/embedded.hpp"
#include "support/encoding.hpp"
#include "ui/gui/platform/imgui_compat.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

namespace multimax::gui {

#ifdef MULTIMAX_HAS_FONTS
std::span<const EmbeddedFile> embeddedFonts();
#else
static std::span<const EmbeddedFile> embeddedFonts() {
    return {};
}
#endif

namespace {

constexpr char32_t blockSize = 64;

constexpr char32_t blockOf(char32_t code) {
    return code / blockSize;
}

// From the start, those of the window's own words.
std::set<char32_t> wantedBlocks{blockOf(' '),  blockOf('a'),   blockOf(U'µ'), blockOf(U'×'),
                                blockOf(U'…'), blockOf(U'←'),  blockOf(U'−'), blockOf(U'■'),
                                blockOf(U'●'), blockOf(0xFFFD)};
std::size_t blocksBuilt = 0;

std::vector<ImWchar> wantedRanges() {
    std::vector<ImWchar> ranges;
    for (const char32_t block : wantedBlocks) {
        ranges.push_back(static_cast<ImWchar>(std::max<char32_t>(block * blockSize, ' ')));
        // ImGui would count on for ever in a range that ended at the greatest 16-bit code.
        const char32_t last = block * blockSize + blockSize - 1;
        ranges.push_back(static_cast<ImWchar>(last == 0xFFFF ? 0xFFFD : last));
    }
    ranges.push_back(0);
    return ranges;
}

// A glyph comes from the first of the files that has it.
void addFont(std::initializer_list<std::string_view> files, float pixels, const ImWchar* ranges,
             bool fixedWidth = false) {
    constexpr float monoWidthForHeight = 1233.0F / 2384; // in the units of DejaVu Sans Mono
    ImFontConfig config;
    config.SizePixels = std::round(pixels);
    config.OversampleH = 1; // the software renderer does not filter
    config.PixelSnapH = true;
    config.RasterizerMultiply = 1.15F;
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    if (findEmbedded(embeddedFonts(), *files.begin()) == nullptr) {
        atlas.AddFontDefault(&config);
        return;
    }
    config.FontDataOwnedByAtlas = false;
    for (const std::string_view name : files) {
        if (const EmbeddedFile* file = findEmbedded(embeddedFonts(), name))
            atlas.AddFontFromMemoryTTF(const_cast<char*>(file->contents.data()),
                                       static_cast<int>(file->contents.size()), config.SizePixels,
                                       &config, ranges);
        config.MergeMode = true;
        if (fixedWidth)
            config.GlyphMinAdvanceX = config.GlyphMaxAdvanceX =
                std::round(config.SizePixels * monoWidthForHeight);
    }
}

} // namespace

ImFont* fontOf(Font font) {
    return ImGui::GetIO().Fonts->Fonts[static_cast<int>(font)];
}

float heightOf(Font font) {
    return compat::heightOf(*fontOf(font));
}

float em(float count) {
    return std::round(count * heightOf(Font::Body));
}

std::string drawable(std::string_view text) {
    if (std::ranges::all_of(text, [](unsigned char byte) { return byte > 0 && byte < 0x80; }))
        return std::string(text);
    std::string result;
    while (!text.empty()) {
        const Character character = takeCharacter(text);
        const char32_t code = character.code.value_or(0);
        if (code <= IM_UNICODE_CODEPOINT_MAX)
            wantedBlocks.insert(blockOf(code));
        result += code != 0 ? character.bytes : "\uFFFD";
    }
    return result;
}

bool glyphsAreMissing() {
    return blocksBuilt != wantedBlocks.size();
}

void buildFonts(float pixels) {
    constexpr std::string_view sans = "DejaVuSans.ttf";
    constexpr std::string_view mono = "DejaVuSansMono.ttf";
    static std::vector<ImWchar> ranges; // the atlas keeps a pointer
    ImGui::GetIO().Fonts->Clear();
    ranges = wantedRanges();
    blocksBuilt = wantedBlocks.size();
    addFont({sans, mono}, pixels, ranges.data());
    addFont({"DejaVuSans-Bold.ttf", sans, mono}, pixels, ranges.data());
    addFont({sans, mono}, pixels * 0.875F, ranges.data());
    addFont({sans, mono}, pixels * 1.3F, ranges.data());
    addFont({mono, sans}, pixels * 0.94F, ranges.data(), true);
    ImGui::GetIO().Fonts->Build();
}

UsingFont::UsingFont(Font font) {
    compat::pushFont(*fontOf(font));
}

} // namespace multimax::gui
