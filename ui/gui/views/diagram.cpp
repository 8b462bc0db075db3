#include "ui/gui/views/diagram.hpp"

#include "ui/gui/model/words.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

using Doing = lab::CpuView::Activity;
using Kind = model::Transaction::Kind;

// Wires run level or upright.
using Path = std::vector<ImVec2>;

float lengthOf(ImVec2 from, ImVec2 to) {
    return std::abs(to.x - from.x) + std::abs(to.y - from.y);
}

ImVec2 pointOn(const Path& path, double share) {
    float left = 0;
    for (std::size_t n = 1; n < path.size(); ++n)
        left += lengthOf(path[n - 1], path[n]);
    left *= static_cast<float>(std::clamp(share, 0.0, 1.0));
    for (std::size_t n = 1; n < path.size(); ++n) {
        const float length = lengthOf(path[n - 1], path[n]);
        if (left < length)
            return {std::lerp(path[n - 1].x, path[n].x, left / length),
                    std::lerp(path[n - 1].y, path[n].y, left / length)};
        left -= length;
    }
    return path.back();
}

void drawWire(const Path& path, ImU32 ink, float thickness) {
    const float before = std::floor(thickness / 2);
    for (std::size_t n = 1; n < path.size(); ++n) {
        const auto [left, right] = std::minmax(path[n - 1].x, path[n].x);
        const auto [top, bottom] = std::minmax(path[n - 1].y, path[n].y);
        fill({left - before, top - before, right - before + thickness, bottom - before + thickness},
             ink);
    }
}

void drawArrowhead(ImVec2 from, ImVec2 tip, ImU32 ink) {
    const float length = lengthOf(from, tip);
    if (length == 0)
        return;
    const float size = std::min(em(0.5F), length);
    const ImVec2 back{(from.x - tip.x) / length * size, (from.y - tip.y) / length * size};
    ImGui::GetWindowDrawList()->AddTriangleFilled(
        tip, {tip.x + 1.3F * back.x + back.y, tip.y + 1.3F * back.y + back.x},
        {tip.x + 1.3F * back.x - back.y, tip.y + 1.3F * back.y - back.x}, ink);
}

struct Card {
    Box cpu;
    Box cache;
    Path wire; // from the cache to the middle of the bus
};

class Diagram {
public:
    Diagram(Context& context, const MachineReading& reading, const Box& area)
        : context_(context), playback_(context.playback()), machine_(playback_.debugger.machine()),
          reading_(reading), featured_(atSpeed(context) ? nullptr : playback_.featured()) {
        layOut(area);
    }

    void draw() {
        drawBus();
        for (unsigned n = 0; n < cards_.size(); ++n) {
            drawCpu(n);
            drawCache(n);
        }
        drawMemory();
        if (featured_ != nullptr)
            drawJourney(*featured_, playback_.phase());
        else if (atSpeed(context_))
            drawFlow();
        drawBusTitle();
    }

private:
    void layOut(Box area) {
        const unsigned count = machine_.cpuCount();
        const unsigned rowsPerSide = count <= 22 ? 1 : count <= 44 ? 2 : 3;
        const unsigned columns = (count + 2 * rowsPerSide - 1) / (2 * rowsPerSide);
        memory_ = area.cutRight(em(5), em(1.6F));
        const float middle = area.centre().y;
        bus_ = {area.left, middle - em(1.25F), area.right + em(0.8F), middle + em(1.25F)};
        compact_ = rowsPerSide > 1;
        const float gap = em(compact_ ? 0.45F : 0.3F);
        const float stem = compact_ ? em(0.9F) : std::max(em(1), std::floor(area.height() * 0.09F));
        const float pitch =
            std::floor(std::min(em(13), area.width() / static_cast<float>(columns)));
        const float rowPitch = std::floor(
            std::min(em(11), (bus_.top - stem - area.top + gap) / static_cast<float>(rowsPerSide)));
        const float first =
            area.left + std::floor((area.width() - pitch * static_cast<float>(columns)) / 2);
        for (unsigned n = 0; n < count; ++n) {
            const unsigned row = n / columns;
            const bool above = row < rowsPerSide;
            const auto out = static_cast<float>(above ? rowsPerSide - 1 - row : row - rowsPerSide);
            const float left = first + pitch * static_cast<float>(n % columns) + gap;
            const float near =
                above ? bus_.top - stem - out * rowPitch : bus_.bottom + stem + out * rowPitch;
            Box cpu{left, above ? near - rowPitch + gap : near, left + pitch - gap,
                    above ? near : near + rowPitch - gap};
            const float cacheHeight = std::max(em(1.05F), cpu.height() * (compact_ ? 0.3F : 0.38F));
            const Box cache = above ? cpu.cutBottom(cacheHeight, 2) : cpu.cutTop(cacheHeight, 2);
            const ImVec2 at = cache.centre();
            const float lane = left - std::ceil(gap / 2) - 1;
            cards_.push_back({cpu, cache,
                              out == 0 ? Path{{at.x, near}, {at.x, middle}}
                                       : Path{{left, at.y}, {lane, at.y}, {lane, middle}}});
        }
        const float most = em(2.9F) * static_cast<float>(machine_.settings.banks) + em(2.6F);
        memory_ = memory_.inset(0, std::max(0.0F, std::floor((memory_.height() - most) / 2)));
    }

    Box bankBox(unsigned bank) const {
        const float top = memory_.top + em(1.3F);
        const float pitch =
            (memory_.height() - em(2.6F)) / static_cast<float>(machine_.settings.banks);
        const float at = top + pitch * static_cast<float>(bank);
        return {memory_.left, at + 1, memory_.right, at + pitch - (pitch > em(1) ? 2.0F : 0)};
    }

    Path bankWire(unsigned bank) const {
        const float y = bankBox(bank).centre().y;
        return {{bus_.right, bus_.centre().y}, {bus_.right, y}, {memory_.left, y}};
    }

    void drawBus() const {
        for (const Card& card : cards_)
            drawWire(card.wire, colour::rule, em(0.12F));
        for (unsigned bank = 0; bank < machine_.settings.banks; ++bank)
            drawWire(bankWire(bank), colour::rule, em(0.12F));
        fill(bus_, colour::raised);
        outline(bus_, colour::rule);
        // Along its lower edge, the bus is its own load meter.
        const model::Flow& flow = reading_.flow;
        Box meter{bus_.left + 1, bus_.bottom - em(0.45F), bus_.right - 1, bus_.bottom - 1};
        fill(meter, colour::well);
        const float whole = meter.width();
        for (std::size_t kind = 0; kind < model::transactionKinds; ++kind) {
            const auto share = static_cast<float>(
                playback_.recorder.utilization(flow.whole.dataCycles[kind], flow.clocks));
            fill(meter.cutLeft(std::min(meter.width(), whole * share), 0),
                 colourOf(static_cast<Kind>(kind)));
        }
        if (bus_.hovered())
            tooltip(fmt::format(
                "The Nanobus joins every cache to the memory, and carries one transfer every {} "
                "ns. "
                "The strip along it shows how much of its time the latest {} transactions took.",
                machine_.settings.busCycleNs, model::grouped(flow.whole.count())));
    }

    void drawCpu(unsigned n) const {
        const lab::CpuView& view = reading_.cpus[n];
        const Box& box = cards_[n].cpu;
        const ImU32 ground = colourOf(view.activity);
        const ImU32 ink = view.activity == Doing::Free ? colour::faint : inkOn(ground);
        fill(box, ground);
        if (view.activity == Doing::Free)
            outline(box, colour::raised);
        Box inside = box.inset(2, em(compact_ ? 0.1F : 0.4F));
        const float line = inside.height() / (compact_ ? 2 : 3);
        write(inside.cutTop(line, 0), fmt::format("CPU {}", n), ink,
              compact_ ? Font::Small : Font::Bold);
        const std::string& doing = reading_.doing[n];
        write(inside.cutTop(line, 0), doing, ink,
              compact_ || widthOf(doing) > inside.width() ? Font::Small : Font::Body);
        if (const std::string& lock = reading_.awaited[n]; !compact_ && !lock.empty())
            write(inside,
                  lock.substr(0, lock.find('\'')).substr(lock.starts_with("ready ") ? 6 : 0), ink,
                  Font::Small);
        else if (!compact_ && view.line)
            write(inside, fmt::format("line {}", view.line->line), ink, Font::Small);
        if (featured_ != nullptr && featured_->cpu == n)
            outline({box.left, std::min(box.top, cards_[n].cache.top), box.right,
                     std::max(box.bottom, cards_[n].cache.bottom)},
                    colour::text, 2);
        if (!box.hovered())
            return;
        const lab::CpuActivity& spent = reading_.activity.cpus[n];
        tooltip(
            fmt::format("CPU {}: {}{}\n{} instructions so far\n{} of its time idle, {} waiting for "
                        "locks\nClick to see its registers.",
                        n, view.activity == Doing::Running ? "running " : "",
                        reading_.awaited[n].empty() ? doing : "waiting for " + reading_.awaited[n],
                        model::grouped(spent.instructions),
                        percentText(ratio(spent.idle, reading_.activity.clocks)),
                        percentText(ratio(spent.lockWait, reading_.activity.clocks))));
        if (ImGui::IsMouseClicked(0)) {
            context_.cpu = n;
            context_.view = "cpu";
        }
    }

    // What the featured transaction means for a cache, if anything.
    std::pair<const char*, ImU32> fateOf(unsigned n) const {
        if (featured_ == nullptr || featured_->kind == Kind::ControlCard)
            return {nullptr, 0};
        const hardware::Cache& cache = machine_.processor(n).cache;
        const std::pair copy{compact_ ? "copy" : "has a copy",
                             mix(colour::raised, colour::sky, 0.35)};
        if (featured_->cpu == n) {
            constexpr std::array verbs{"misses", "writes", "interlocks"};
            return {featured_->kind == Kind::Read && !featured_->fills
                        ? "reads"
                        : verbs.at(static_cast<std::size_t>(featured_->kind)),
                    colourOf(featured_->kind)};
        }
        if ((featured_->invalidated >> n & 1) != 0)
            return playback_.phase() < 0.75 ? copy : std::pair{"drops it", colour::invalidation};
        if (featured_->kind == Kind::Read && cache.holds(cache.lineOf(featured_->address)))
            return copy;
        return {nullptr, 0};
    }

    void drawCache(unsigned n) const {
        const Box& box = cards_[n].cache;
        const lab::CpuActivity& spent = reading_.activity.cpus[n];
        const bool present = machine_.processor(n).cache.present();
        const auto [fate, fateColour] = fateOf(n);

        const ImU32 ground = fate != nullptr ? fateColour : colour::raised;
        fill(box, ground);
        const bool used = present && spent.hits + spent.misses != 0;
        const std::string rate = used ? percentText(spent.hitRate(), 1) : "–";
        Box inside = box.inset(1, compact_ ? 0 : em(0.25F));
        if (compact_) {
            write(inside, fate != nullptr ? fate : rate, inkOn(ground), Font::Small);
        } else {
            write(inside.cutTop(inside.height() / 2, 0),
                  fate != nullptr ? fate
                  : present       ? "cache"
                                  : "no cache",
                  fate != nullptr ? inkOn(ground) : colour::faint, Font::Small);
            write(inside,
                  used && widthOf(rate + " hits", Font::Small) <= inside.width() ? rate + " hits"
                                                                                 : rate,
                  inkOn(ground), Font::Small);
        }
        if (box.hovered())
            tooltip(fmt::format("CPU {}'s cache, {} KB\n{} hits and {} misses: a hit rate of "
                                "{}\n{} lines lost to other CPUs' writes",
                                n, machine_.settings.cacheKbytes, model::grouped(spent.hits),
                                model::grouped(spent.misses), rate,
                                model::grouped(spent.invalidations)));
    }

    void drawMemory() const {
        Box frame = memory_.inset(-em(0.4F), 0);
        write(frame.cutTop(em(1.2F)), "Memory", colour::text, Font::Bold);
        write(frame.cutBottom(em(1.2F)), fmt::format("{} MB", machine_.settings.memoryMbytes),
              colour::faint, Font::Small);
        for (unsigned bank = 0; bank < machine_.settings.banks; ++bank) {
            const Box box = bankBox(bank);
            const bool target = featured_ != nullptr && featured_->kind != Kind::ControlCard &&
                                playback_.phase() >= 0.45 &&
                                playback_.debugger.machine().bus.bankOf(featured_->address) == bank;
            const ImU32 ground = target ? colourOf(featured_->kind) : colour::raised;
            const double share =
                ratio(reading_.flow.banks[bank].count(), reading_.flow.whole.count());
            fill(box, ground);
            if (!target)
                fill({box.left, box.bottom - std::min(box.height(), em(0.25F)),
                      box.left + box.width() * static_cast<float>(share), box.bottom},
                     colour::faint);
            if (box.height() >= em(0.8F))
                write(box, fmt::format("bank {}", bank), inkOn(ground), Font::Small);
            if (box.hovered())
                tooltip(
                    fmt::format("Bank {} served {} of the latest transactions. Each {} bytes lie "
                                "in the next bank, so that the banks can work side by side.",
                                bank, percentText(share), machine_.settings.busDataBytes));
        }
    }

    // On a ground of its own, since a wire may cross it.
    void drawBusTitle() const {
        const model::Flow& flow = reading_.flow;
        Box title{bus_.left + em(0.4F), bus_.top + 1, bus_.right - em(0.6F),
                  bus_.centre().y - em(0.15F)};
        const std::string load =
            percentText(playback_.recorder.utilization(flow.whole.cycles(), flow.clocks)) + " busy";
        const Box name = title.cutLeft(widthOf("Nanobus", Font::Bold));
        const Box figure = title.cutRight(widthOf(load, Font::Small));
        fill(name, colour::raised);
        fill(figure, colour::raised);
        write(name, "Nanobus", colour::text, Font::Bold);
        write(figure, load, colour::text, Font::Small);
    }

    void drawJourney(const model::BusRecord& record, double phase) const {
        Path path = cards_[record.cpu].wire;
        const Path rest = record.kind == Kind::ControlCard
                              ? Path{{bus_.left, bus_.centre().y}}
                              : bankWire(playback_.debugger.machine().bus.bankOf(record.address));
        path.insert(path.end(), rest.begin(), rest.end());
        const ImU32 ink = colourOf(record.kind);
        const float thickness = em(0.2F);
        const auto packet = [](ImVec2 at, ImU32 own) {
            dot(at, em(0.62F), colour::text);
            dot(at, em(0.5F), own);
        };
        std::vector<Path> drops;
        for (std::uint64_t losers = record.invalidated; losers != 0 && phase >= 0.3;
             losers &= losers - 1) {
            const Path& wire = cards_[std::countr_zero(losers)].wire;
            Path& drop = drops.emplace_back(Path{cards_[record.cpu].wire.back()});
            drop.insert(drop.end(), wire.rbegin(), wire.rend());
            drawWire(drop, colour::invalidation, thickness);
            drawArrowhead(wire[1], wire[0], colour::invalidation);
        }
        drawWire(path, ink, thickness);
        if (record.kind != Kind::Read)
            drawArrowhead(path[path.size() - 2], path.back(), ink);
        if (record.kind != Kind::Write)
            drawArrowhead(path[1], path[0], ink);
        if (phase < 0.75)
            for (const Path& drop : drops)
                packet(pointOn(drop, (phase - 0.3) / 0.45), colour::invalidation);
        if (phase < 0.45)
            packet(pointOn(path, phase / 0.45), ink);
        else if (phase < 0.9 && record.kind != Kind::Write)
            packet(pointOn(path, (0.9 - phase) / 0.45), ink);
    }

    // The more traffic of a kind a wire has, the more beads run along it.
    void drawBeads(const Path& path, std::uint64_t count, ImU32 ink, bool outwards,
                   double offset) const {
        const double perMillisecond =
            1e3 * static_cast<double>(count) /
            std::max(1.0, machine_.time.microseconds(reading_.flow.clocks));
        const int beads =
            static_cast<int>(std::min(4.0, std::round(std::log10(1 + perMillisecond))));
        for (int n = 0; n < beads; ++n) {
            const double share =
                std::fmod(ImGui::GetTime() * 0.7 + offset + static_cast<double>(n) / beads, 1);
            dot(pointOn(path, outwards ? share : 1 - share), em(0.22F), ink);
        }
    }

    void drawFlow() const {
        const model::Flow& flow = reading_.flow;
        for (unsigned n = 0; n < cards_.size(); ++n) {
            Path wire = cards_[n].wire;
            wire.back().y = wire.front().y < bus_.top ? bus_.top : bus_.bottom;
            for (const Kind kind : {Kind::Read, Kind::Write, Kind::Interlocked})
                drawBeads(wire, flow.cpus[n].counts[static_cast<std::size_t>(kind)], colourOf(kind),
                          kind != Kind::Read, 0.37 * n + 0.15 * static_cast<int>(kind));
            drawBeads(wire, flow.linesLost[n], colour::invalidation, false, 0.37 * n + 0.23);
        }
        const Path along{{bus_.left + em(0.3F), bus_.centre().y + em(0.3F)},
                         {bus_.right, bus_.centre().y + em(0.3F)}};
        for (const Kind kind : {Kind::Read, Kind::Write, Kind::Interlocked}) {
            const auto index = static_cast<std::size_t>(kind);
            for (int lap = 0; lap < 3; ++lap)
                drawBeads(along, flow.whole.counts[index], colourOf(kind), kind != Kind::Read,
                          0.085 * lap + 0.03 * static_cast<int>(kind));
        }
    }

    Context& context_;
    const model::Playback& playback_;
    const hardware::Machine& machine_;
    const MachineReading& reading_;
    const model::BusRecord* featured_;
    std::vector<Card> cards_;
    Box bus_;
    Box memory_;
    bool compact_ = false;
};

} // namespace

MachineReading::MachineReading(const model::Playback& playback)
    : cpus(cpusOf(playback.debugger)), flow(playback.recorder.flow()) {
    const lab::Statistics statistics = playback.debugger.run().statistics();
    activity = statistics.program;
    tasks = statistics.tasks();
    for (const lab::CpuView& cpu : cpus) {
        constexpr std::array words{"unused", "", "kernel", "lock wait", "idle"};
        doing.emplace_back(cpu.activity != Doing::Running
                               ? words.at(static_cast<std::size_t>(cpu.activity))
                               : model::occupantOf(playback.debugger, cpu));
        awaited.push_back(cpu.awaitedLock != 0 ? model::phraseAt(playback.debugger, cpu.awaitedLock)
                                               : "");
    }
}

void drawDiagram(Context& context, const MachineReading& reading, const Box& area) {
    Diagram(context, reading, area).draw();
}

} // namespace multimax::gui
