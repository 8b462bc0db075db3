// A compiled Joyce program: its P-code, and what reports and debuggers need to talk about it.
// Every `address` is a byte offset into the code.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace multimax::joyce {

// The code from `address` up to the next entry came from this line.
struct LineEntry {
    std::uint32_t address = 0;
    std::uint32_t file = 0;
    std::uint32_t line = 0;

    bool operator==(const LineEntry&) const = default;
};

inline constexpr std::uint32_t noType = UINT32_MAX;

// A variable, a record's field, an alphabet's symbol or an enumerated constant.
struct Member {
    std::string name;
    std::uint32_t type = noType; // none for a signal or an enumerated constant
    std::uint32_t offset = 0;    // in bytes, for variables and fields

    bool operator==(const Member&) const = default;
};

enum class TypeKind : std::uint8_t {
    Integer,
    Real,
    Boolean,
    Char,
    Enumerated,
    Array,
    Record,
    Port
};

struct TypeInfo {
    std::string name;
    TypeKind kind = TypeKind::Integer;
    std::uint32_t words = 1;
    std::vector<Member> members;
    std::uint32_t indexType = noType; // these four describe an array
    std::uint32_t elementType = noType;
    std::int32_t lower = 0;
    std::int32_t upper = 0;

    bool operator==(const TypeInfo&) const = default;
};

// An agent procedure. Its code runs from `address` to the next procedure's.
struct AgentInfo {
    std::string name;
    std::uint32_t address = 0;
    std::vector<Member> variables; // parameters first

    bool operator==(const AgentInfo&) const = default;
};

// The port that a channel, input, output or polling operation names, as the source spells it.
struct PortUse {
    std::uint32_t address = 0;
    std::string text;
    std::uint32_t type = noType;

    bool operator==(const PortUse&) const = default;
};

struct Program {
    std::vector<std::int32_t> code;
    std::uint32_t initialAgent = 0; // the address of its `agent` operation
    std::vector<std::string> files;
    std::vector<TypeInfo> types;
    std::vector<LineEntry> lines; // these three are in address order
    std::vector<AgentInfo> agents;
    std::vector<PortUse> ports;

    bool operator==(const Program&) const = default;

    // The entry that covers an address in the code.
    const LineEntry& lineAt(std::uint32_t address) const;
    const AgentInfo& agentAt(std::uint32_t address) const;

    // Null unless a port operation starts at the address.
    const PortUse* portAt(std::uint32_t address) const;
};

} // namespace multimax::joyce
