#include "ui/gui/model/listings.hpp"
#include "ui/gui/model/words.hpp"
#include "ui/gui/views/source_panel.hpp"
#include "ui/gui/widgets/text_field.hpp"

#include <fmt/core.h>

#include <charconv>

namespace multimax::gui {
namespace {

// A label, or a hexadecimal number. Throws InputError.
std::uint32_t addressFrom(const lab::Debugger& debugger, const std::string& text) {
    if (const Symbol* symbol = debugger.executable().findSymbol(text))
        return symbol->value;
    std::uint32_t value = 0;
    const char* end = text.data() + text.size();
    const auto [last, error] =
        std::from_chars(text.data() + (text.starts_with("0x") ? 2 : 0), end, value, 16);
    if (error != std::errc() || last != end)
        throw InputError("'" + text + "' is neither a label nor a hexadecimal address");
    return value;
}

class CpuDetailView : public View {
public:
    void draw(Context& context, Box area) override {
        const model::Playback& playback = context.playback();
        if (const bool due = refresh_.due(context); due || context.cpu != view_.number)
            read(context, due);
        Box left = area.cutLeft(area.width() * 0.29F);
        drawRegisters(context, left.cutTop(std::min(left.height() - em(6), em(27.5F))));
        drawBreakpoints(context, left);
        Box right = area.cutRight(area.width() * 0.56F);
        drawMachineCode(context, area);
        if (!operations_.empty())
            drawOperations(context, right.cutTop(right.height() * 0.52F));
        else if (!playback.debugger.debugInfo().lines.spans.empty())
            source_.draw(context, right.cutTop(right.height() * 0.52F));
        drawMemory(context, right);
        followFrames_ = std::max(followFrames_ - 1, 0);
    }

private:
    void read(Context& context, bool hasMoved) {
        const model::Playback& playback = context.playback();
        const lab::Debugger& debugger = playback.debugger;
        if (hasMoved && playback.notice().cpu)
            context.cpu = *playback.notice().cpu;
        const std::vector<lab::CpuView> cpus = cpusOf(debugger);
        // It opens on a CPU that has something to show: a program need not use CPU 0.
        if (const auto busy = std::ranges::find_if(cpus, &lab::CpuView::process);
            !std::exchange(opened_, true) && cpus.at(context.cpu).process == 0 &&
            busy != cpus.end())
            context.cpu = busy->number;
        view_ = cpus.at(context.cpu);
        registers_ = debugger.machine().processor(context.cpu).cpu.registers;
        site_ = debugger.track(context.cpu).site;
        followFrames_ = 2;
        if (debugger.debugInfo().language.hasTasks) {
            if (operations_.empty())
                operations_ = model::listOperations(debugger.debugInfo());
        } else {
            source_.read(playback);
            if (view_.line)
                source_.reveal(*view_.line);
        }
        if (view_.process != 0 && rowOf(code_, view_.pc) == std::nullopt)
            code_ = model::listMachineCode(debugger, view_);
    }

    static std::optional<std::size_t> rowOf(const std::vector<model::ListingLine>& lines,
                                            std::uint32_t address) {
        const auto found = std::ranges::find(lines, address, &model::ListingLine::address);
        return found != lines.end() ? std::optional<std::size_t>(found - lines.begin())
                                    : std::nullopt;
    }

    void drawRegisters(Context& context, const Box& box) const {
        const lab::Debugger& debugger = context.playback().debugger;
        const Panel panel(box, "Registers",
                          "Those of one NS32332 and its floating-point unit. Step Instruction runs "
                          "on until this CPU has done one.");
        ImGui::SameLine(0, em(1));
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.3F), 0});
        ImGui::SetNextItemWidth(-1);
        if (ImGui::BeginCombo("##cpu", fmt::format("CPU {}", context.cpu).c_str(),
                              ImGuiComboFlags_HeightLarge)) {
            for (unsigned cpu = 0; cpu < debugger.machine().cpuCount(); ++cpu)
                if (ImGui::Selectable(fmt::format("CPU {}", cpu).c_str(), cpu == context.cpu))
                    context.cpu = cpu;
            ImGui::EndCombo();
        }
        ImGui::PopStyleVar();
        constexpr std::array doing{"No process is on it", "Running", "In the kernel",
                                   "Waiting for a lock", "Idle"};
        labelFitted(doing.at(static_cast<std::size_t>(view_.activity)) +
                    (view_.line ? fmt::format(": {}, line {}", model::occupantOf(debugger, view_),
                                              view_.line->line)
                                : ""));

        constexpr std::array names{"r0", "r1", "r2", "r3", "r4", "r5",
                                   "r6", "r7", "fp", "sp", "sb", "pc"};
        const UsingFont mono(Font::Mono);
        table("registers",
              {{"", 1.9F}, {"Hex", 4.8F}, {"Meaning", 0, "What it points to, or its value"}},
              names.size() + 1 + registers_.f.size(), [&](std::size_t n) {
                  std::array<std::string, 3> cells;
                  if (n < names.size()) {
                      const std::uint32_t value = registers_.r[n];
                      const std::string name = value >= ns32000::pageBytes || n == ns32000::Pc
                                                   ? model::phraseAt(debugger, value)
                                                   : "";
                      cells = {names[n], fmt::format("{:08x}", value),
                               name.empty() ? std::to_string(static_cast<std::int32_t>(value))
                                            : name};
                  } else if (n == names.size()) {
                      cells = {"psr", fmt::format("{:04x}", registers_.psr), ""};
                      constexpr std::string_view flags = "CTL  FZNUSPI";
                      for (std::size_t bit = flags.size(); bit-- > 0;)
                          if ((registers_.psr >> bit & 1) != 0)
                              cells[2] += fmt::format("{} ", flags[bit]);
                  } else {
                      const std::size_t own = n - names.size() - 1;
                      const std::size_t low = own & ~std::size_t{1};
                      cells = {fmt::format("f{}", own), fmt::format("{:08x}", registers_.f[own]),
                               own != low
                                   ? fmt::format("high half of f{}", low)
                                   : fmt::format("{:.12g}",
                                                 std::bit_cast<double>(
                                                     std::uint64_t{registers_.f[low + 1]} << 32 |
                                                     registers_.f[low]))};
                  }
                  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
                      ImGui::TableNextColumn();
                      const UsingFont font(cell == 2 ? Font::Small : Font::Mono);
                      labelFitted(cells[cell], cell == 1 ? colour::text : colour::faint);
                  }
              });
    }

    void drawBreakpoints(Context& context, const Box& box) {
        lab::Debugger& debugger = context.playback().debugger;
        const Panel panel(box, "Breakpoints",
                          "Click a line of code or source to set one, or a word of "
                          "memory to stop when it changes.");
        if (textField("break at", breakAt_, "add at a label or address") &&
            context.attempt([&] { debugger.breakAtAddress(addressFrom(debugger, breakAt_)); }))
            breakAt_.clear();
        ImGui::BeginChild("points");
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.3F), 0});
        for (const lab::Breakpoint& point : std::vector(debugger.breakpoints())) {
            ImGui::PushID(static_cast<int>(point.id));
            if (bool enabled = point.enabled; ImGui::Checkbox("##on", &enabled))
                debugger.enable(point.id, enabled);
            ImGui::SameLine();
            if (button("×", "Remove it"))
                debugger.remove(point.id);
            ImGui::SameLine();
            labelFitted(
                point.kind == lab::Breakpoint::Kind::Line
                    ? fmt::format("line {} of {}", point.line,
                                  debugger.debugInfo().lines.files.at(point.file).name)
                    : fmt::format("{}{:#x} {}",
                                  point.kind == lab::Breakpoint::Kind::Watch ? "change of " : "",
                                  point.address, nameOfAddress(debugger, point.address)));
            ImGui::PopID();
        }
        ImGui::PopStyleVar();
        ImGui::EndChild();
    }

    // Returns the address of a line that has been clicked.
    std::optional<std::uint32_t>
    drawListing(const std::vector<model::ListingLine>& lines, std::optional<std::uint32_t> present,
                bool hexadecimal, const std::function<bool(std::uint32_t)>& hasBreakpoint) const {
        const UsingFont mono(Font::Mono);
        std::optional<std::uint32_t> clicked;
        table(
            "listing", {{hexadecimal ? "Address" : "Offset", 4.3F, "", true}, {"Instruction"}},
            lines.size(),
            [&](std::size_t n) {
                const auto& [address, text] = lines[n];
                ImGui::TableNextColumn();
                if (address) {
                    if (address == present)
                        ImGui::TableSetBgColor(ImGuiTableBgTarget_RowBg1,
                                               mix(colour::panel, colour::green, 0.55));
                    if (breakpointCell(hasBreakpoint(*address)))
                        clicked = address;
                    ImGui::SameLine(0, 0);
                    labelRight(hexadecimal ? fmt::format("{:x}", *address)
                                           : std::to_string(*address),
                               colour::faint);
                }
                ImGui::TableNextColumn();
                labelFitted(address ? "  " + text : text, address ? colour::text : colour::sky);
            },
            followFrames_ > 0 && present ? rowOf(lines, *present) : std::nullopt);
        return clicked;
    }

    void drawMachineCode(const Context& context, const Box& box) const {
        model::Playback& playback = context.playback();
        const Panel panel(box, "Machine code",
                          "The NS32000 instructions that the CPU executes. For an interpreted "
                          "program they are the kernel's.");
        if (view_.process == 0)
            return paragraph("No process is on this CPU. Pick another, or go back in time.",
                             colour::faint);
        const auto isSet = [&](std::uint32_t address) {
            return playback.breakpointAt(address) != nullptr;
        };
        if (const std::optional<std::uint32_t> address = drawListing(code_, view_.pc, true, isSet))
            playback.toggleBreakpoint(*address);
    }

    void drawOperations(Context& context, const Box& box) const {
        model::Playback& playback = context.playback();
        const lab::DebugInfo& program = playback.debugger.debugInfo();
        const Panel panel(box, std::string(program.language.code),
                          "What the compiler made of the program: the operations that the kernel "
                          "interprets, under their source lines.");
        if (view_.agent == 0) {
            ImGui::SameLine(0, em(1));
            labelFitted(fmt::format("This CPU has no {} just now.", program.language.task),
                        colour::faint);
        }
        const auto isSet = [&](std::uint32_t site) {
            return std::ranges::any_of(playback.debugger.breakpoints(),
                                       [&](const lab::Breakpoint& point) {
                                           return std::ranges::count(point.sites, site) != 0;
                                       });
        };
        if (const std::optional<std::uint32_t> site =
                drawListing(operations_, view_.agent != 0 ? std::optional(site_) : std::nullopt,
                            false, isSet)) {
            if (const std::optional<SourceLine> line = program.lines.lineAt(*site))
                context.attempt([&] { playback.toggleBreakpoint(line->file, line->line); });
        }
    }

    void drawMemory(Context& context, const Box& box) {
        constexpr std::size_t words = 1024;
        lab::Debugger& debugger = context.playback().debugger;
        const Panel panel(box, "Memory",
                          "As this CPU's process sees it. Until you type an address it shows the "
                          "running agent's variables, or else the stack.");
        ImGui::SameLine(0, em(1));
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.3F), 0});
        if (textField("address", goTo_, "go to a label or address"))
            context.attempt([&] {
                memoryAt_ =
                    goTo_.empty() ? std::nullopt : std::optional(addressFrom(debugger, goTo_));
            });
        ImGui::PopStyleVar();
        const std::uint32_t start =
            memoryAt_.value_or(view_.agent != 0 ? view_.agent : registers_.r[ns32000::Sp]) & ~3U;
        const umax::AddressSpace* space = debugger.spaceOf(context.cpu);
        const UsingFont mono(Font::Mono);
        table(
            "memory", {{"Address", 5.6F, "", true}, {"Hex", 4.8F}, {"Text", 2.5F}, {"What it is"}},
            words, [&](std::size_t n) {
                const auto address = static_cast<std::uint32_t>(start + 4 * n);
                const bool mapped = space != nullptr && space->translate(address);
                const std::uint32_t word = mapped ? space->peek(address).value_or(0) : 0;
                const auto watch =
                    std::ranges::find_if(debugger.breakpoints(), [&](const lab::Breakpoint& point) {
                        return point.kind == lab::Breakpoint::Kind::Watch &&
                               point.address == address;
                    });
                const unsigned id = watch != debugger.breakpoints().end() ? watch->id : 0;
                ImGui::TableNextColumn();
                if (breakpointCell(id != 0))
                    context.attempt([&] {
                        id != 0 ? debugger.remove(id) : void(debugger.watch(address, context.cpu));
                    });
                ImGui::SameLine(0, 0);
                labelRight(fmt::format("{:x}", address), colour::faint);
                std::string characters;
                for (unsigned shift = 0; shift < 32 && mapped; shift += 8)
                    characters += std::isprint(static_cast<int>(word >> shift & 0xFF)) != 0
                                      ? static_cast<char>(word >> shift)
                                      : '.';
                ImGui::TableNextColumn();
                label(mapped ? fmt::format("{:08x}", word) : "");
                ImGui::TableNextColumn();
                label(characters, colour::faint);
                ImGui::TableNextColumn();
                const UsingFont small(Font::Small);
                labelFitted(mapped ? model::phraseAt(debugger, address) : "not mapped",
                            colour::faint);
            });
    }

    Refresh refresh_;
    lab::CpuView view_;
    ns32000::Registers registers_;
    std::uint32_t site_ = 0;
    std::vector<model::ListingLine> code_;
    std::vector<model::ListingLine> operations_;
    SourcePanel source_; // in their place, for machine code
    bool opened_ = false;
    int followFrames_ = 0;
    std::optional<std::uint32_t> memoryAt_;
    std::string goTo_;
    std::string breakAt_;
};

} // namespace

std::unique_ptr<View> makeCpuView() {
    return std::make_unique<CpuDetailView>();
}

} // namespace multimax::gui
