#include "ui/gui/widgets/text_field.hpp"

#include "ui/gui/platform/characters.hpp"
#include "ui/gui/platform/fonts.hpp"

namespace multimax::gui {
namespace {

// The text as ImGui has it during one call.
class FieldText {
public:
    FieldText(const std::string& text, FieldCallback callback)
        : before_(drawable(withStandIns(text))), bytes_(before_), callback_(std::move(callback)) {}

    char* data() { return bytes_.data(); }
    std::size_t capacity() const { return bytes_.size() + 1; }

    static int notify(ImGuiInputTextCallbackData* data) {
        auto& self = *static_cast<FieldText*>(data->UserData);
        if (data->EventFlag == ImGuiInputTextFlags_CallbackResize) {
            self.bytes_.resize(data->BufTextLen);
            data->Buf = self.bytes_.data();
        } else {
            self.callback_(*data);
        }
        return 0;
    }

    void writeBack(std::string& text) const {
        if (const std::string_view after = bytes_.c_str(); after != before_)
            text = withoutStandIns(after);
    }

private:
    std::string before_;
    std::string bytes_;
    FieldCallback callback_;
};

} // namespace

bool textField(const char* id, std::string& text, const char* hint, ImGuiInputTextFlags flags,
               const FieldCallback& callback) {
    FieldText field(text, callback);
    const bool result = ImGui::InputTextWithHint(id, hint, field.data(), field.capacity(),
                                                 flags | ImGuiInputTextFlags_CallbackResize,
                                                 FieldText::notify, &field);
    field.writeBack(text);
    return result;
}

} // namespace multimax::gui
