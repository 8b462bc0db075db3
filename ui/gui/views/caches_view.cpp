#include "ui/gui/model/words.hpp"
#include "ui/gui/platform/imgui_compat.hpp"
#include "ui/gui/views/view.hpp"
#include "ui/gui/widgets/automation.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

class CachesView : public View {
public:
    void draw(Context& context, Box area) override {
        model::Playback& playback = context.playback();
        if (!playback.debugger.machine().processor(0).cache.present()) {
            const Panel panel(area, "This machine has no caches", "");
            paragraph(
                "Every read goes over the bus. To give it caches, set cache.kbytes in Settings.");
            return;
        }
        if (refresh_.due(context))
            read(playback);
        drawContended(playback.debugger.debugInfo(),
                      area.cutBottom(std::max(em(9), area.height() * 0.33F)));
        const Panel panel(area, "Every cache, line by line",
                          "A row is one CPU's cache, and a column one slot, which holds one line "
                          "of memory. An address has the same slot in every "
                          "cache, so a line that many CPUs share makes an upright stripe. Hits "
                          "here count each instruction and operand once.");
        drawControls();
        drawMap(context);
    }

private:
    enum class Shown : std::uint8_t { All, Hits, Misses, Invalidations, Contents };
    using Cell = model::CacheHeat::Cell;
    struct Region {
        std::string_view name;
        float from; // in pixels
        float to;
        std::uint32_t mostInvalidations = 0; // in any of its slots
    };

    static constexpr ImU32 hitColour = colour::blue;
    static constexpr ImU32 missColour = colour::yellow;

    void read(const model::Playback& playback) {
        const model::CacheHeat& heat = playback.recorder.heat();
        slots_ = heat.usedSlots();
        activity_ = playback.debugger.run().statistics().program;
        sharing_ = playback.recorder.profiler.sharing.tables(100);
        most_ = {};
        for (unsigned cpu = 0; cpu < activity_.cpus.size(); ++cpu) {
            for (const std::uint32_t slot : slots_) {
                const Cell cell = heat.at(cpu, slot);
                most_ = {std::max(most_.hits, cell.hits), std::max(most_.misses, cell.misses),
                         std::max(most_.invalidations, cell.invalidations)};
            }
        }
        painted_ = 0;
    }

    void drawControls() {
        constexpr std::array names{"All", "Hits", "Misses", "Invalidations", "Contents now"};
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.5F), 0});
        for (std::size_t n = 0; n < names.size(); ++n) {
            ImGui::SameLine(0, n == 0 ? em(1) : 1);
            if (choice(names[n], shown_ == static_cast<Shown>(n))) {
                shown_ = static_cast<Shown>(n);
                painted_ = 0;
            }
        }
        sameLineIfRoom(em(9));
        if (ImGui::Checkbox("Unused slots too", &everySlot_))
            painted_ = 0;
        ImGui::PopStyleVar();
        const auto upTo = [](const char* what, std::uint32_t most) {
            return fmt::format("{}: brighter is more, up to {}", what, model::grouped(most));
        };
        const LegendEntry hits{mix(hitColour, colour::sky, 0.5), upTo("hits", most_.hits),
                               "The scale is logarithmic."};
        const LegendEntry misses{missColour, upTo("misses", most_.misses),
                                 "The scale is logarithmic."};
        const LegendEntry losses{colour::invalidation, upTo("invalidations", most_.invalidations),
                                 "The cache dropped the line because another CPU wrote it."};
        switch (shown_) {
        case Shown::All: return legend({hits, {missColour, "missed as often as hit"}, losses});
        case Shown::Hits: return legend({hits});
        case Shown::Misses: return legend({misses});
        case Shown::Invalidations: return legend({losses});
        case Shown::Contents:
            return legend({{colour::blue, "held by this cache alone"},
                           {colour::yellow, "shared with other caches"},
                           {colour::invalidation, "lost to another CPU's write"}});
        }
    }

    // From 0 to 1, where anything at all can still be seen.
    static double brightness(std::uint32_t count, std::uint32_t most) {
        return count == 0 ? 0 : 0.25 + 0.75 * std::log(count) / std::log(std::max(most, 2U));
    }

    // The colour of some slots that share a pixel.
    ImU32 paint(const model::Playback& playback, unsigned cpu, std::size_t from,
                std::size_t to) const {
        const hardware::Machine& machine = playback.debugger.machine();
        const hardware::Cache& cache = machine.processor(cpu).cache;
        Cell top;
        int rank = 0;
        for (std::size_t column = from; column < to; ++column) {
            const Cell cell = playback.recorder.heat().at(cpu, slotAt(column));
            top = {std::max(top.hits, cell.hits), std::max(top.misses, cell.misses),
                   std::max(top.invalidations, cell.invalidations)};
            if (const std::uint32_t line = cache.slot(slotAt(column)).line;
                shown_ == Shown::Contents && line != hardware::Cache::noLine)
                rank = std::max(
                    rank,
                    std::has_single_bit(machine.memory.holdersOf(cache.addressOf(line))) ? 1 : 2);
            else if (cell.lostLine != hardware::Cache::noLine)
                rank = 3;
        }
        if (shown_ == Shown::Contents)
            return std::array{colour::well, colour::blue, colour::yellow, colour::invalidation}.at(
                rank);
        const auto glow = [](ImU32 hue, ImU32 peak, double level) {
            return level < 0.7 ? mix(colour::well, hue, level / 0.7)
                               : mix(hue, peak, (level - 0.7) / 0.3);
        };
        if (shown_ == Shown::Invalidations || (shown_ == Shown::All && top.invalidations != 0))
            return glow(colour::invalidation, colour::trouble,
                        brightness(top.invalidations, most_.invalidations));
        if (shown_ == Shown::Misses || (shown_ == Shown::All && top.misses >= top.hits))
            return mix(colour::well, missColour, std::sqrt(brightness(top.misses, most_.misses)));
        return glow(hitColour, colour::sky, brightness(top.hits, most_.hits));
    }

    std::uint32_t slotAt(std::size_t column) const {
        return everySlot_ ? static_cast<std::uint32_t>(column) : slots_[column];
    }

    void zoomAndPan(const Box& map) {
        const ImGuiIO& io = ImGui::GetIO();
        const std::pair before{first_, share_};
        if (ImGui::IsItemHovered() && io.MouseWheel != 0) {
            share_ = std::clamp(share_ * std::pow(0.7, io.MouseWheel),
                                std::min(1.0, 16.0 / static_cast<double>(columns_)), 1.0);
            first_ += (before.second - share_) * (io.MousePos.x - map.left) / map.width();
        }
        if (ImGui::IsItemActive())
            first_ -= share_ * io.MouseDelta.x / map.width();
        first_ = std::clamp(first_, 0.0, 1 - share_);
        if (before != std::pair{first_, share_})
            painted_ = 0;
    }

    std::size_t columnAt(float x, float width) const {
        return std::min(columns_ - 1,
                        static_cast<std::size_t>((first_ + share_ * std::max(0.0F, x) / width) *
                                                 static_cast<double>(columns_)));
    }

    // Runs of columns in which the cache with most hits keeps the same part of memory.
    void findRegions(model::Playback& playback, float width) {
        const hardware::Machine& machine = playback.debugger.machine();
        constexpr float stride = 2;
        regions_.clear();
        for (int n = 0; stride * static_cast<float>(n) < width; ++n) {
            const float x = stride * static_cast<float>(n);
            const std::uint32_t slot = slotAt(columnAt(x, width));
            std::uint32_t busiest = 0;
            for (unsigned cpu = 1; cpu < machine.cpuCount(); ++cpu)
                if (playback.recorder.heat().at(cpu, slot).hits >
                    playback.recorder.heat().at(busiest, slot).hits)
                    busiest = cpu;
            const hardware::Cache& cache = machine.processor(busiest).cache;
            const std::uint32_t line = std::min(
                cache.slot(slot).line, playback.recorder.heat().at(busiest, slot).lostLine);
            const std::string_view name =
                line == hardware::Cache::noLine
                    ? ""
                    : playback.recorder.names.regionAt(busiest, cache.addressOf(line));
            if (name.empty())
                continue;
            if (regions_.empty() || regions_.back().name != name)
                regions_.push_back({name, x, x});
            regions_.back().to = x + stride;
            // A stray slot does not divide a region.
            if (const std::size_t count = regions_.size(); count >= 3 &&
                                                           regions_[count - 3].name == name &&
                                                           x - regions_[count - 3].to < em(0.7F)) {
                regions_.resize(count - 2);
                regions_.back().to = x + stride;
            }
            regions_.back().mostInvalidations =
                std::max(regions_.back().mostInvalidations,
                         playback.recorder.heat().at(busiest, slot).invalidations);
        }
        std::ranges::stable_sort(regions_, std::greater(), [](const Region& region) {
            return std::pair(region.mostInvalidations, region.to - region.from);
        });
    }

    // A name may be wider than its region. They are tried in order of interest, where there is
    // room.
    void drawRegions(const Box& head) const {
        std::vector<Box> taken;
        for (const Region& region : regions_) {
            const Box band{head.left + region.from + 1, head.top, head.left + region.to - 1,
                           head.bottom};
            fill({band.left, band.bottom - 2, band.right, band.bottom}, colour::faint);
            if (band.hovered())
                tooltip(region.name);
            const Box name =
                band.inset((band.width() - widthOf(region.name, Font::Small)) / 2 - em(0.3F), 0);
            if (6 * band.width() < name.width() ||
                std::ranges::any_of(taken, [&](const Box& other) {
                    return other.left < name.right && name.left < other.right;
                }))
                continue;
            taken.push_back(name);
            write(name, region.name, colour::text, Font::Small);
        }
    }

    void drawMap(Context& context) {
        const model::Playback& playback = context.playback();
        const unsigned cpus = playback.debugger.machine().cpuCount();
        Box map = remainingSpace();
        columns_ = everySlot_ ? playback.recorder.heat().slots() : slots_.size();
        if (columns_ == 0)
            return write(map, "Nothing has been read yet. Press Run.", colour::faint);
        const Box foot = map.cutBottom(em(1), em(0.2F));
        const Box head = map.cutTop(em(1.3F), em(0.1F));
        const float pitch =
            std::min(em(4), std::max(1.0F, std::floor(map.height() / static_cast<float>(cpus))));
        map.bottom = map.top + pitch * static_cast<float>(cpus);
        const Box names = map.cutLeft(em(3.2F));
        const Box rates = map.cutRight(em(3.2F));
        ImGui::SetCursorScreenPos(map.from());
        ImGui::InvisibleButton("map", {std::max(map.width(), 1.0F), map.height()});
        automation::mark("heat map");
        zoomAndPan(map);

        const int width = std::max(1, static_cast<int>(map.width()));
        if (std::exchange(painted_, width) != width) {
            std::vector<ImU32> pixels;
            for (unsigned cpu = 0; cpu < cpus; ++cpu) {
                for (int x = 0; x < width; ++x) {
                    const std::size_t from = columnAt(static_cast<float>(x), map.width());
                    pixels.push_back(
                        paint(playback, cpu, from,
                              x + 1 == width && share_ == 1
                                  ? columns_
                                  : std::max(from + 1,
                                             columnAt(static_cast<float>(x + 1), map.width()))));
                }
            }
            texture_ = context.display.makeTexture(width, pixels);
            findRegions(context.playback(), map.width());
        }
        drawRegions({map.left, head.top, map.right, head.bottom});
        ImGui::GetWindowDrawList()->AddImage(compat::idOf(texture_.get()), map.from(), map.to());
        const auto every = static_cast<unsigned>(std::ceil(em(0.8F) / pitch));
        for (unsigned cpu = 0; cpu < cpus; ++cpu) {
            const float top = map.top + pitch * static_cast<float>(cpu);
            if (pitch >= 4)
                fill({map.left, top + pitch - 1, map.right, top + pitch}, colour::panel);
            if (cpu % every != 0)
                continue;
            const lab::CpuActivity& spent = activity_.cpus[cpu];
            write({names.left - em(0.3F), top, names.right, top + pitch},
                  fmt::format("CPU {}", cpu), colour::faint, Font::Small, 1);
            write({rates.left, top, rates.right, top + pitch},
                  spent.hits + spent.misses == 0 ? "–" : percentText(spent.hitRate(), 1),
                  colour::faint, Font::Small, 1);
        }
        const Box axis{map.left, map.bottom + em(0.2F), map.right,
                       map.bottom + em(0.2F) + foot.height()};
        write(axis, fmt::format("slot {}", slotAt(columnAt(0, map.width()))), colour::faint,
              Font::Small, 0);
        write(axis, fmt::format("slot {}", slotAt(columnAt(map.width(), map.width()))),
              colour::faint, Font::Small, 1);
        write(axis,
              fmt::format("{} of the {} slots have been used, {} bytes each. Point at one; wheel "
                          "to zoom, drag to pan.",
                          model::grouped(slots_.size()),
                          model::grouped(playback.recorder.heat().slots()),
                          playback.debugger.machine().settings.lineBytes),
              colour::faint, Font::Small);
        write({rates.left - em(0.3F), axis.top, rates.right, axis.bottom}, "hit rate",
              colour::faint, Font::Small, 1);
        markSlot(playback, map);
        if (const ImVec2 mouse = ImGui::GetMousePos();
            ImGui::IsItemHovered() && !ImGui::IsItemActive())
            describe(context.playback(),
                     std::min(cpus - 1, static_cast<unsigned>((mouse.y - map.top) / pitch)),
                     slotAt(columnAt(mouse.x - map.left, map.width())));
    }

    // Where the line lies that the pointer is on in the table.
    void markSlot(const model::Playback& playback, const Box& map) const {
        if (!pointed_)
            return;
        const hardware::Cache& cache = playback.debugger.machine().processor(0).cache;
        const std::uint32_t slot = cache.slotOf(cache.lineOf(*pointed_));
        const auto column = static_cast<double>(
            everySlot_ ? slot : std::ranges::lower_bound(slots_, slot) - slots_.begin());
        const auto edge = [&](double at) {
            return map.left +
                   map.width() *
                       static_cast<float>((at / static_cast<double>(columns_) - first_) / share_);
        };
        if (edge(column) >= map.left && edge(column) < map.right)
            outline({edge(column) - 3, map.top - 2, edge(column + 1) + 3, map.bottom + 2},
                    colour::text, 2);
    }

    static void describe(model::Playback& playback, unsigned cpu, std::uint32_t slot) {
        const hardware::Machine& machine = playback.debugger.machine();
        const Cell cell = playback.recorder.heat().at(cpu, slot);
        const hardware::Cache& cache = machine.processor(cpu).cache;
        const std::uint32_t held = cache.slot(slot).line;
        const std::uint32_t line = held != hardware::Cache::noLine ? held : cell.lostLine;
        std::string text = fmt::format("CPU {}, slot {}: ", cpu, slot);
        if (line == hardware::Cache::noLine) {
            text += "empty";
        } else {
            const std::uint32_t address = cache.addressOf(line);
            text +=
                fmt::format("{} the line at {:#x}", held == line ? "holds" : "has lost", address);
            for (const std::string& name : playback.recorder.names.inLine(cpu, address))
                text += "\n    " + name;
            const std::uint64_t holders = machine.memory.holdersOf(address);
            text += holders == 0 ? "\nNo cache holds it now"
                                 : fmt::format("\nHeld now by CPU{} {}",
                                               std::has_single_bit(holders) ? "" : "s",
                                               lab::cpuList(holders));
        }
        tooltip(fmt::format("{}\nIn this slot: hits {}, misses {}, invalidations {}", text,
                            model::grouped(cell.hits), model::grouped(cell.misses),
                            model::grouped(cell.invalidations)));
    }

    void drawContended(const lab::DebugInfo& program, const Box& box) {
        const Panel panel(box, "Most contended lines",
                          "The lines that the caches take from one another most often. Point at "
                          "one to find it in the map.");
        pointed_.reset();
        if (sharing_.lines.empty())
            return label("No cache has lost a line to another so far.", colour::faint);
        table(
            "lines",
            {{"What is written there"},
             {"Address", 5, "Physical"},
             {"Invalidations", 6.5F, "One for each cache that a write takes the line from", true},
             {"True sharing", 6, "The loser went on to use the bytes that were written", true},
             {"False sharing", 6.2F, "The loser went on to use only other bytes of the line", true},
             {"Written by CPUs", 9},
             {"Lost by CPUs", 9}},
            sharing_.lines.size(), [&](std::size_t n) {
                const lab::SharedLine& line = sharing_.lines[n];
                const lab::Sharing& sharing = line.sharing;
                ImGui::TableNextColumn();
                ImGui::Selectable("##row", false, compat::wholeRow());
                if (ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenOverlapped))
                    pointed_ = line.physical;
                ImGui::SameLine(0, 0);
                labelFitted(model::phraseFor(line, program));
                ImGui::TableNextColumn();
                label(fmt::format("{:#x}", line.physical), colour::faint);
                for (const std::string& figure :
                     {model::grouped(sharing.invalidations),
                      percentText(ratio(sharing.trueSharing, sharing.invalidations)),
                      percentText(ratio(sharing.falseSharing, sharing.invalidations))}) {
                    ImGui::TableNextColumn();
                    labelRight(figure);
                }
                for (const std::uint64_t cpus : {sharing.writers, sharing.losers}) {
                    ImGui::TableNextColumn();
                    labelFitted(lab::cpuList(cpus));
                }
            });
    }

    Refresh refresh_;
    std::vector<std::uint32_t> slots_; // those in use
    Cell most_;
    lab::Activity activity_;
    lab::SharingTables sharing_;
    std::optional<hardware::PhysicalAddress> pointed_;

    Shown shown_ = Shown::All;
    bool everySlot_ = false;
    std::size_t columns_ = 0;
    double first_ = 0; // these two are shares of all the columns
    double share_ = 1;
    int painted_ = 0; // the texture's width, or 0 if it is out of date
    Texture texture_{nullptr, nullptr};
    std::vector<Region> regions_;
};

} // namespace

std::unique_ptr<View> makeCachesView() {
    return std::make_unique<CachesView>();
}

} // namespace multimax::gui
