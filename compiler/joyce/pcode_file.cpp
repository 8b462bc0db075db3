#include "compiler/joyce/pcode_file.hpp"

#include "compiler/joyce/verifier.hpp"
#include "support/errors.hpp"

#include <fmt/core.h>

#include <concepts>

namespace multimax::joyce {
namespace {

// As in PNG, the first and last bytes show up a file that was copied as text.
constexpr std::string_view magic = "\x89JOYCE\r\n";
constexpr std::uint32_t formatVersion = 1;
constexpr std::size_t headerBytes = magic.size() + 12;

// CRC-32 as in zlib.
std::uint32_t checksum(std::string_view bytes) {
    std::uint32_t remainder = UINT32_MAX;
    for (const char byte : bytes) {
        remainder ^= static_cast<unsigned char>(byte);
        for (int bit = 0; bit < 8; ++bit)
            remainder = remainder >> 1 ^ (remainder & 1) * 0xEDB88320U;
    }
    return ~remainder;
}

// The fields of each record in file order, for reading and for writing.
template <class Archive, class Record>
void fields(Archive& archive, Record& record) {
    using Plain = std::remove_const_t<Record>;
    if constexpr (std::same_as<Plain, Member>)
        archive.all(record.name, record.type, record.offset);
    else if constexpr (std::same_as<Plain, TypeInfo>)
        archive.all(record.name, record.kind, record.words, record.members, record.indexType,
                    record.elementType, record.lower, record.upper);
    else if constexpr (std::same_as<Plain, LineEntry>)
        archive.all(record.address, record.file, record.line);
    else if constexpr (std::same_as<Plain, AgentInfo>)
        archive.all(record.name, record.address, record.variables);
    else if constexpr (std::same_as<Plain, PortUse>)
        archive.all(record.address, record.text, record.type);
    else
        archive.all(record.code, record.initialAgent, record.files, record.types, record.lines,
                    record.agents, record.ports);
}

class Writer {
public:
    template <class... Values>
    void all(const Values&... values) {
        (write(values), ...);
    }

    const std::string& bytes() const { return bytes_; }

private:
    template <class Value>
    void write(const Value& value) {
        if constexpr (std::is_class_v<Value>)
            fields(*this, value);
        else
            for (int shift = 0; shift < 32; shift += 8)
                bytes_ += static_cast<char>(static_cast<std::uint32_t>(value) >> shift);
    }

    void write(const std::string& text) {
        write(text.size());
        bytes_ += text;
    }

    template <class Element>
    void write(const std::vector<Element>& list) {
        write(list.size());
        for (const Element& element : list)
            write(element);
    }

    std::string bytes_;
};

class Reader {
public:
    explicit Reader(std::string_view bytes) : rest_(bytes) {}

    template <class... Values>
    void all(Values&... values) {
        (read(values), ...);
    }

    std::uint32_t word() {
        std::uint32_t value = 0;
        for (const char byte : take(4))
            value = value >> 8 | std::uint32_t{static_cast<unsigned char>(byte)} << 24;
        return value;
    }

    bool atEnd() const { return rest_.empty(); }

private:
    template <class Value>
    void read(Value& value) {
        if constexpr (std::is_class_v<Value>)
            fields(*this, value);
        else
            value = static_cast<Value>(word());
    }

    // A word too large for the enumeration must not wrap round into it.
    void read(TypeKind& kind) { kind = static_cast<TypeKind>(std::min(word(), 255U)); }

    void read(std::string& text) { text = take(word()); }

    // Grows with what is really there, whatever the count claims.
    template <class Element>
    void read(std::vector<Element>& list) {
        for (std::uint32_t count = word(); count > 0; --count)
            read(list.emplace_back());
    }

    std::string_view take(std::size_t count) {
        if (count > rest_.size())
            throw InputError("a table runs past the end");
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }

    std::string_view rest_;
};

// The part after the header, if the header vouches for it.
std::string_view bodyOf(std::string_view bytes, const std::string& fileName) {
    const auto refusal = [&](const std::string& reason) {
        return InputError(fmt::format("{}: {}", fileName, reason));
    };
    if (bytes.empty() || !(isPcode(bytes) || magic.starts_with(bytes)))
        throw refusal("not a P-code file");
    if (bytes.size() < headerBytes)
        throw refusal("the P-code file is truncated within its header");
    Reader header(bytes.substr(magic.size()));
    const std::uint32_t version = header.word();
    const std::size_t length = header.word();
    const std::string_view body = bytes.substr(headerBytes);
    if (version > formatVersion)
        throw refusal(fmt::format("P-code format version {} is newer than this multimax, which "
                                  "reads version {}; compile the source again",
                                  version, formatVersion));
    if (body.size() < length)
        throw refusal(fmt::format("the P-code file is truncated: it has {} of its {} bytes",
                                  bytes.size(), headerBytes + length));
    if (version == 0 || body.size() > length || header.word() != checksum(body))
        throw refusal("the P-code file has been altered: it does not match its header's checksum");
    return body;
}

} // namespace

std::string encodePcode(const Program& program) {
    Writer body;
    body.all(program);
    return withPcodeHeader(body.bytes());
}

std::string withPcodeHeader(std::string_view body) {
    Writer header;
    header.all(formatVersion, body.size(), checksum(body));
    return (std::string(magic) + header.bytes()).append(body);
}

Program decodePcode(std::string_view bytes, const std::string& fileName) {
    Reader reader(bodyOf(bytes, fileName));
    try {
        Program program;
        reader.all(program);
        if (!reader.atEnd())
            throw InputError("there are bytes after the last table");
        verify(program);
        return program;
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: invalid P-code: {}", fileName, error.what()));
    }
}

bool isPcode(std::string_view bytes) {
    return bytes.starts_with(magic);
}

} // namespace multimax::joyce
