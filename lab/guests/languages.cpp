// The one list of guests.
#include "lab/guests/assembly/language.hpp"
#include "lab/guests/joyce/language.hpp"
#include "support/text.hpp"

#include <array>

namespace multimax::lab {

std::span<const Language* const> languages() {
    static const std::array all = {&joyceLanguage(), &assemblyLanguage()};
    return all;
}

FileKind kindOfFile(std::string_view fileName, std::string_view bytes) {
    const std::string name = lowerCase(fileName);
    for (const Language* language : languages())
        if (language->isStored(name, bytes))
            return {language, true};
    for (const Language* language : languages())
        for (const std::string_view extension : language->sourceExtensions)
            if (name.ends_with(extension))
                return {language, false};
    return {};
}

} // namespace multimax::lab
