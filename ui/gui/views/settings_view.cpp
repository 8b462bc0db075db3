#include "ui/gui/views/view.hpp"
#include "ui/gui/widgets/automation.hpp"
#include "ui/gui/widgets/text_area.hpp"
#include "ui/gui/widgets/text_field.hpp"

#include <fmt/core.h>

#include <charconv>

namespace multimax::gui {
namespace {

std::uint64_t seedFrom(const std::string& text) {
    std::uint64_t seed = 0;
    const char* end = text.data() + text.size();
    if (const auto read = std::from_chars(text.data(), end, seed);
        read.ec != std::errc() || read.ptr != end)
        throw InputError(
            fmt::format("A seed is a whole number from 0 to {}, not '{}'.", UINT64_MAX, text));
    return seed;
}

class SettingsView : public View {
public:
    void draw(Context& context, Box area) override {
        Box left = area.cutLeft(em(27.5F));
        drawExperiments(context, left.cutTop(std::min(left.height() - em(6), em(19))));
        drawInput(context, left);
        drawAll(context, area);
    }

private:
    static void set(Context& context, const std::string& key, const std::string& value) {
        context.attempt([&] {
            model::Setup setup = context.bench.setup();
            setup.settings.set(key, value);
            context.bench.change(std::move(setup));
        });
    }

    static void drawExperiments(Context& context, const Box& box) {
        struct Offer {
            const char* title;
            const char* key;
            std::vector<std::string> values;
        };
        static const Offer offers[] = {
            {"CPUs in the machine", "machine.cpus", {"1", "2", "4", "8", "18", "32", "64"}},
            {"Cache size (KB)", "cache.kbytes", {"0", "1", "4", "16", "64", "256"}},
            {"Cache line (bytes)", "cache.line_bytes", {"4", "8", "16", "32", "64", "256"}},
            {"Bus cycle (ns)", "bus.cycle_ns", {"20", "40", "80", "160", "320", "640"}},
            {"Ready queues", "kernel.ready_queues", {"per-processor", "single"}},
            {"Spinning on a lock", "kernel.spin", {"cached", "interlocked"}}};
        const Panel panel(box, "What if?", "");
        paragraph(
            "Each change starts the program again on the new machine. The defaults are marked •.",
            colour::faint);
        ImGui::Spacing();
        const std::vector<lab::SettingInfo> present = context.bench.setup().settings.list();
        const std::vector<lab::SettingInfo> defaults = lab::Settings().list();
        for (const Offer& offer : offers) {
            const auto index =
                std::ranges::find(present, offer.key, &lab::SettingInfo::key) - present.begin();
            const auto is = [&](const lab::SettingInfo& info, const std::string& value) {
                return lab::toText(info.value) == value || lab::toText(info.value) == value + ".0";
            };
            ImGui::AlignTextToFramePadding();
            label(offer.title);
            explain(present[index].meaning);
            ImGui::PushID(offer.key);
            for (const std::string& value : offer.values) {
                &value == &offer.values.front() ? ImGui::SameLine(em(10.3F))
                                                : ImGui::SameLine(0, 1);
                if (choice(is(defaults[index], value) ? value + " •" : value,
                           is(present[index], value)))
                    set(context, offer.key, value);
                automation::mark(fmt::format("{}={}", offer.key, value));
            }
            ImGui::PopID();
        }
        model::Setup setup{context.bench.setup().settings, 1, context.bench.setup().seed, ""};
        ImGui::AlignTextToFramePadding();
        label("Seed");
        explain("Other than 0, it perturbs the timing to give another legal schedule. Press Enter "
                "to apply it.");
        ImGui::SameLine(em(10.3F));
        std::string seed = std::to_string(setup.seed);
        bool changed = textField("seed", seed, "", em(8)) &&
                       context.attempt([&] { setup.seed = seedFrom(seed); });
        ImGui::Spacing();
        if (button("Restore the defaults")) {
            setup = {};
            changed = true;
        }
        if (changed) {
            setup.input = context.bench.setup().input;
            context.attempt([&] { context.bench.change(setup); });
        }
    }

    void drawInput(Context& context, const Box& box) {
        const Panel panel(
            box, "The program's input",
            "What the program gets when it reads. After this text it finds the end of the file.");
        if (!input_) {
            StoredText stored = decodeExactly(context.bench.setup().input);
            input_.emplace(stored.text);
            inputFormat_ = stored.format;
            usedInput_ = std::move(stored.text);
        }
        ImGui::SameLine(0, em(1));
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.4F), 0});
        if (button("Use this input", "Starts the program again", input_->text() != usedInput_)) {
            model::Setup setup = context.bench.setup();
            setup.input = encodeOrWiden(input_->text(), inputFormat_);
            if (context.attempt([&] { context.bench.change(setup); }))
                usedInput_ = input_->text();
        }
        ImGui::PopStyleVar();
        inputFocused_ &= !ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
        if (inputFocused_)
            for (const KeyEvent& event : keyEvents())
                inputArea_.take(*input_, event);
        const Box area = remainingSpace();
        inputArea_.draw("input", *input_, area, inputFocused_);
        if (ImGui::IsMouseClicked(ImGuiMouseButton_Left))
            inputFocused_ = ImGui::IsMouseHoveringRect(area.from(), area.to());
    }

    static void drawAll(Context& context, const Box& box) {
        const Panel panel(box, "Every setting",
                          "As `multimax config` lists them. Type a value and press Enter. Those in "
                          "yellow differ from the default.");
        const std::vector<lab::SettingInfo> present = context.bench.setup().settings.list();
        const std::vector<lab::SettingInfo> defaults = lab::Settings().list();
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.3F), 0});
        table(
            "settings",
            {{"Setting", 12.3F},
             {"Value", 7.8F},
             {"Unit", 4.6F},
             {"Default is", 4.6F,
              "Sourced: from a document. Assumed: a guess. Fitted: tuned on the paper's figures."},
             {"Meaning"}},
            present.size(), [&](std::size_t n) {
                const lab::SettingInfo& info = present[n];
                ImGui::TableNextColumn();
                labelFitted(info.key,
                            info.value == defaults[n].value ? colour::text : colour::yellow);
                ImGui::TableNextColumn();
                if (std::string value = lab::toText(info.value); textField(info.key.c_str(), value))
                    set(context, info.key, value);
                explain(fmt::format("{}; by default {}. Enter applies it.", info.allowed,
                                    lab::toText(defaults[n].value)));
                for (const std::string& text : {info.unit, info.origin, info.meaning}) {
                    ImGui::TableNextColumn();
                    paragraph(text, colour::faint);
                }
            });
        ImGui::PopStyleVar();
    }

    std::optional<model::TextEditor> input_;
    TextFormat inputFormat_;
    std::string usedInput_;
    TextArea inputArea_{TextArea::Shape::Page};
    bool inputFocused_ = false;
};

} // namespace

std::unique_ptr<View> makeSettingsView() {
    return std::make_unique<SettingsView>();
}

} // namespace multimax::gui
