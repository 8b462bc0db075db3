#include "support/coff.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace multimax {
namespace {

constexpr unsigned fileMagic = 0524, otherFileMagic = 0525;
constexpr unsigned writableText = 0407, sharedText = 0410, demandPaged = 0413;
constexpr unsigned formatVersion = 1;

constexpr unsigned noRelocations = 1, isExecutable = 2, noLineNumbers = 4;
constexpr unsigned alignedToPages = 0x004, forUmax42 = 0x200;
constexpr std::array<std::uint32_t, 3> sectionFlags = {0x20, 0x40, 0x80}; // by SectionKind

constexpr std::size_t fileHeaderBytes = 20, optionalHeaderBytes = 40, sectionHeaderBytes = 48;
constexpr std::size_t symbolBytes = 18, shortNameBytes = 8, pageBytes = 4096;

constexpr unsigned absoluteSection = 0xFFFF;
constexpr unsigned externalClass = 2, staticClass = 3, labelClass = 6;

// COFF's own line entries have 16 bits and no ends, so the lines follow the strings instead.
constexpr std::string_view linesMark = "LINE";
constexpr std::size_t linesHeaderBytes = 12, spanBytes = 16;
constexpr std::uint32_t mostSourceFiles = 1U << 20, highestLine = 1U << 25; // beyond any source

constexpr unsigned mostSections = 16;
constexpr std::uint32_t largestSectionBytes = 1U << 30;

void put(std::string& file, std::size_t value, unsigned bytes) {
    for (unsigned n = 0; n < bytes; ++n)
        file += static_cast<char>(value >> 8 * n);
}

void putName(std::string& file, std::string_view name) {
    file += name;
    file.append(shortNameBytes - name.size(), '\0');
}

std::size_t roundUpToPage(std::size_t offset) {
    return (offset + pageBytes - 1) / pageBytes * pageBytes;
}

void putOptionalHeader(std::string& file, const Executable& executable) {
    std::array<std::uint32_t, 3> sizes{}, addresses{};
    for (const Section& section : executable.sections) {
        const auto kind = static_cast<std::size_t>(section.kind);
        if (sizes[kind] == 0)
            addresses[kind] = section.address;
        sizes[kind] += section.size;
    }
    put(file, demandPaged, 2);
    put(file, formatVersion, 2);
    for (const std::uint32_t size : sizes)
        put(file, size, 4);
    put(file, 0, 8); // no module table
    put(file, executable.entry, 4);
    put(file, addresses[0], 4);
    put(file, addresses[1], 4);
    put(file, 0, 2); // the entry's module
    put(file, alignedToPages | forUmax42, 2);
}

void putSectionHeader(std::string& file, const Section& section, std::size_t offset) {
    putName(file, sectionName(section.kind));
    put(file, section.address, 4);
    put(file, section.address, 4);
    put(file, section.size, 4);
    put(file, offset, 4);
    file.append(12, '\0'); // no relocations or line numbers
    put(file, sectionFlags[static_cast<std::size_t>(section.kind)], 4);
    file.append(8, '\0'); // no symbols or module of its own
}

// Counts from 1. A label may stand just past its section's last byte.
std::size_t sectionNumber(const Executable& executable, std::uint32_t address) {
    for (std::size_t number = executable.sections.size(); number > 0; --number) {
        const Section& section = executable.sections[number - 1];
        if (address >= section.address && address - section.address <= section.size)
            return number;
    }
    return absoluteSection;
}

void putSymbols(std::string& file, const Executable& executable) {
    std::string strings;
    for (const Symbol& symbol : executable.symbols) {
        if (symbol.name.size() <= shortNameBytes) {
            putName(file, symbol.name);
        } else {
            put(file, 0, 4);
            put(file, 4 + strings.size(), 4);
            strings += symbol.name + '\0';
        }
        const std::size_t section =
            symbol.isAddress ? sectionNumber(executable, symbol.value) : absoluteSection;
        const unsigned outsideClass = symbol.isAddress ? labelClass : staticClass;
        put(file, symbol.value, 4);
        put(file, section, 2);
        put(file, 0, 2); // no type
        put(file, section == absoluteSection ? outsideClass : externalClass, 1);
        put(file, 0, 1); // no auxiliary entries
    }
    put(file, 4 + strings.size(), 4);
    file += strings;
}

void putLines(std::string& file, const LineTable& lines) {
    file += linesMark;
    put(file, lines.files.size(), 4);
    put(file, lines.spans.size(), 4);
    for (const SourceFile& source : lines.files) {
        put(file, source.name.size(), 4);
        file += source.name;
    }
    for (const LineSpan& span : lines.spans)
        for (const std::uint32_t field : {span.start, span.size, span.line.file, span.line.line})
            put(file, field, 4);
}

std::uint32_t get(std::string_view record, std::size_t offset, unsigned bytes) {
    std::uint32_t value = 0;
    while (bytes-- > 0)
        value = value << 8 | static_cast<unsigned char>(record[offset + bytes]);
    return value;
}

class CoffReader {
public:
    CoffReader(std::string_view bytes, const std::string& fileName)
        : bytes_(bytes), fileName_(fileName) {}

    Executable read() {
        if (!isCoff(bytes_))
            refuse("it is not a Multimax COFF file");
        const std::string_view header = part(0, fileHeaderBytes, "file header");
        if (get(header, 16, 2) != optionalHeaderBytes || (get(header, 18, 2) & isExecutable) == 0)
            refuse("it is not marked as an executable");
        readOptionalHeader();
        readSections(get(header, 2, 2));
        if (!holdsContents(executable_, executable_.entry))
            refuse(fmt::format("its entry point, {:#x}, is outside its text and data",
                               executable_.entry));
        if (get(header, 8, 4) != 0 || get(header, 12, 4) != 0) {
            readSymbols(get(header, 8, 4), get(header, 12, 4));
            if (bytes_.substr(used_).starts_with(linesMark))
                readLines();
        }
        return std::move(executable_);
    }

private:
    [[noreturn]] void refuse(const std::string& reason) const {
        throw InputError(fmt::format("cannot load {}: {}", fileName_, reason));
    }

    std::string_view part(std::uint64_t offset, std::uint64_t size, std::string_view what) const {
        if (offset + size > bytes_.size())
            refuse(fmt::format("it is truncated, ending before its {} does", what));
        return bytes_.substr(offset, size);
    }

    // Parts lie in the file in the order they are read, so no byte of it is loaded twice.
    std::string_view nextPart(std::uint64_t offset, std::uint64_t size, std::string_view what) {
        const std::string_view contents = part(offset, size, what);
        if (offset < used_)
            refuse(fmt::format("its {} overlaps an earlier part of the file", what));
        used_ = offset + size;
        return contents;
    }

    void readOptionalHeader() {
        const std::string_view header =
            nextPart(fileHeaderBytes, optionalHeaderBytes, "optional header");
        const std::uint32_t magic = get(header, 0, 2), version = get(header, 2, 2);
        if (magic != writableText && magic != sharedText && magic != demandPaged)
            refuse(fmt::format("its optional header has the unknown magic number {:#o}", magic));
        if (version > formatVersion)
            refuse(fmt::format("its format version, {}, is newer than this program's, {}", version,
                               formatVersion));
        executable_.entry = get(header, 24, 4);
    }

    void readSections(unsigned count) {
        if (count == 0 || count > mostSections)
            refuse(fmt::format("it has {} sections, not 1 to {}", count, mostSections));
        const std::string_view table = nextPart(used_, count * sectionHeaderBytes, "section table");
        std::uint64_t end = 0;
        for (unsigned n = 0; n < count; ++n) {
            Section section = readSection(table.substr(n * sectionHeaderBytes));
            if (section.address < end)
                refuse(fmt::format("its {} overlaps or precedes the section before it",
                                   sectionName(section.kind)));
            end = std::uint64_t{section.address} + section.size;
            executable_.sections.push_back(std::move(section));
        }
    }

    Section readSection(std::string_view header) {
        const auto flag = std::ranges::find(sectionFlags, get(header, 36, 4));
        if (flag == sectionFlags.end())
            refuse(fmt::format("a section has the unknown flags {:#x}", get(header, 36, 4)));
        Section section{static_cast<SectionKind>(flag - sectionFlags.begin()),
                        get(header, 12, 4),
                        get(header, 16, 4),
                        {}};
        const std::string_view name = sectionName(section.kind);
        if (section.size > largestSectionBytes)
            refuse(
                fmt::format("its {} is over the limit of {} MB", name, largestSectionBytes >> 20));
        if (std::uint64_t{section.address} + section.size > std::uint64_t{1} << 32)
            refuse(fmt::format("its {} wraps round the end of the address space", name));
        if (get(header, 32, 2) != 0)
            refuse(fmt::format("its {} still needs relocating", name));
        if (section.kind != SectionKind::Bss && section.size > 0) {
            const std::string_view contents = nextPart(get(header, 20, 4), section.size, name);
            section.bytes.assign(contents.begin(), contents.end());
        }
        return section;
    }

    void readSymbols(std::uint64_t offset, std::uint64_t count) {
        const std::string_view table = nextPart(offset, count * symbolBytes, "symbol table");
        const std::string_view strings =
            nextPart(used_, get(part(used_, 4, "string table"), 0, 4), "string table");
        std::size_t nameBytes = 0;
        for (std::size_t n = 0; n < count; ++n) {
            const std::string_view entry = table.substr(n * symbolBytes, symbolBytes);
            const std::string_view name = symbolName(entry, strings);
            nameBytes += name.size();
            if (nameBytes > bytes_.size())
                refuse("its symbols' names overlap");
            const std::uint32_t section = get(entry, 12, 2);
            if (section != absoluteSection &&
                (section == 0 || section > executable_.sections.size()))
                refuse("a symbol belongs to a section that does not exist");
            const bool isAddress = section != absoluteSection || get(entry, 16, 1) == labelClass;
            executable_.symbols.push_back({std::string(name), get(entry, 8, 4), isAddress});
            n += get(entry, 17, 1);
        }
    }

    std::string_view symbolName(std::string_view entry, std::string_view strings) const {
        std::string_view name = entry.substr(0, std::min(entry.find('\0'), shortNameBytes));
        if (get(entry, 0, 4) == 0) {
            const std::size_t offset = get(entry, 4, 4), end = strings.find('\0', offset);
            if (offset < 4 || end == std::string_view::npos)
                refuse("a symbol's name lies outside the string table");
            name = strings.substr(offset, end - offset);
        }
        const auto isControl = [](char byte) { return static_cast<unsigned char>(byte) < ' '; };
        if (name.empty() || std::ranges::any_of(name, isControl))
            refuse("a symbol's name is not text");
        return name;
    }

    void readLines() {
        const auto take = [&](std::uint64_t size) { return nextPart(used_, size, "line table"); };
        const std::string_view header = take(linesHeaderBytes);
        const std::uint32_t fileCount = get(header, 4, 4), spanCount = get(header, 8, 4);
        if (fileCount == 0 || fileCount > mostSourceFiles)
            refuse(fmt::format("its line table has {} files, not 1 to {}", fileCount,
                               mostSourceFiles));
        LineTable& lines = executable_.lines;
        while (lines.files.size() < fileCount)
            lines.files.push_back({std::string(take(get(take(4), 0, 4)))});
        std::uint64_t end = 0;
        while (lines.spans.size() < spanCount) {
            const LineSpan span = readSpan(take(spanBytes));
            if (span.start < end)
                refuse("its line table is not in address order");
            end = std::uint64_t{span.start} + span.size;
            lines.spans.push_back(span);
        }
    }

    LineSpan readSpan(std::string_view entry) const {
        const LineSpan span{
            get(entry, 0, 4), get(entry, 4, 4), {get(entry, 8, 4), get(entry, 12, 4)}};
        if (span.line.file >= executable_.lines.files.size() || span.line.line == 0 ||
            span.line.line > highestLine)
            refuse("its line table names a file or a line that does not exist");
        const Section* section = executable_.sectionAt(span.start);
        if (section == nullptr || span.size == 0 ||
            std::uint64_t{span.start - section->address} + span.size > section->bytes.size())
            refuse("its line table has code outside its text and data");
        return span;
    }

    std::string_view bytes_;
    const std::string& fileName_;
    std::uint64_t used_ = 0;
    Executable executable_;
};

} // namespace

std::string writeCoff(const Executable& executable) {
    std::string sectionTable, contents;
    for (const Section& section : executable.sections) {
        if (!section.bytes.empty())
            contents.resize(roundUpToPage(contents.size()));
        putSectionHeader(sectionTable, section,
                         section.bytes.empty() ? 0 : pageBytes + contents.size());
        contents.append(section.bytes.begin(), section.bytes.end());
    }
    std::string file;
    put(file, fileMagic, 2);
    put(file, executable.sections.size(), 2);
    put(file, 0, 4); // no time stamp
    put(file, pageBytes + contents.size(), 4);
    put(file, executable.symbols.size(), 4);
    put(file, optionalHeaderBytes, 2);
    put(file, noRelocations | isExecutable | noLineNumbers, 2);
    putOptionalHeader(file, executable);
    file += sectionTable;
    file.resize(pageBytes);
    file += contents;
    putSymbols(file, executable);
    if (!executable.lines.files.empty())
        putLines(file, executable.lines);
    return file;
}

Executable readCoff(std::string_view bytes, const std::string& fileName) {
    return CoffReader(bytes, fileName).read();
}

bool isCoff(std::string_view bytes) {
    const std::uint32_t magic = bytes.size() >= 2 ? get(bytes, 0, 2) : 0;
    return magic == fileMagic || magic == otherFileMagic;
}

std::string_view sectionName(SectionKind kind) {
    constexpr std::array<std::string_view, 3> names = {".text", ".data", ".bss"};
    return names[static_cast<std::size_t>(kind)];
}

bool holdsContents(const Executable& executable, std::uint32_t address) {
    return std::ranges::any_of(executable.sections, [&](const Section& section) {
        return address - section.address < section.bytes.size();
    });
}

} // namespace multimax
