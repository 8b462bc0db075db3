#pragma once

#include "compiler/joyce/program.hpp"

#include <deque>
#include <unordered_map>

namespace multimax::joyce {

// A type as the program records it, with what only the compiler needs. Types are the same only
// by name, so they are compared by address. A null type is one that an error left unknown.
struct Type : TypeInfo {
    std::uint32_t index = noType; // in the program's table
    int depth = 0;                // of arrays and records within each other
    bool holdsPort = false;
    bool holdsReal = false;
    std::unordered_map<std::string, std::uint32_t> memberIndex; // by lower-case name

    bool isOrdinal() const {
        return kind == TypeKind::Integer || kind == TypeKind::Boolean || kind == TypeKind::Char ||
               kind == TypeKind::Enumerated;
    }
    bool isStructured() const { return kind == TypeKind::Array || kind == TypeKind::Record; }

    // The least and greatest value of an ordinal type.
    std::int32_t first() const { return kind == TypeKind::Integer ? INT32_MIN : 0; }
    std::int32_t last() const {
        switch (kind) {
        case TypeKind::Integer: return INT32_MAX;
        case TypeKind::Boolean: return 1;
        case TypeKind::Char: return UINT8_MAX;
        default: return static_cast<std::int32_t>(members.size()) - 1;
        }
    }
};

using Types = std::deque<Type>;

} // namespace multimax::joyce
