#pragma once

#include "lab/job.hpp"

namespace multimax::lab {

// What each address of a job's machine code and P-code belongs to.
class CodeMap {
public:
    // From a label up to the next.
    struct Routine {
        std::uint32_t address;
        std::uint32_t last;
        std::string name;

        bool contains(std::uint32_t at) const { return at >= address && at <= last; }
    };
    // The part of a Joyce line that lies in one agent procedure.
    struct Place {
        std::uint32_t file;
        std::uint32_t line;
        const joyce::AgentInfo* procedure;
    };
    enum Role : std::uint8_t {
        StartsOperation = 1,
        StartsScheduling = 2,
        InLock = 4,
        InIdleLoop = 8,
    };

    explicit CodeMap(const Job& job);

    // Every address has one.
    std::uint32_t routineAt(std::uint32_t address) const;

    // None for an assembly program.
    unsigned rolesAt(std::uint32_t address) const {
        return address - kernelStart_ < roles_.size() ? roles_[address - kernelStart_] : 0;
    }

    // Takes the address of an operation in memory.
    std::optional<std::uint32_t> placeAt(std::uint32_t address) const {
        const std::uint32_t word = (address - codeAddress_) / 4;
        return word < placeOfWord_.size() ? std::optional(placeOfWord_[word]) : std::nullopt;
    }

    std::vector<Routine> routines; // in address order
    std::vector<Place> places;

private:
    void findRoutines(const Executable& executable);
    void findRoles(const JoyceImage& image);
    void findPlaces(const joyce::Program& program);

    std::uint32_t kernelStart_ = 0;
    std::vector<std::uint8_t> roles_;
    std::uint32_t codeAddress_ = 0;
    std::vector<std::uint32_t> placeOfWord_;
};

} // namespace multimax::lab
