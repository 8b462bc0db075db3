// The cache lines that a job's CPUs take from one another while its program runs, and why.
#pragma once

#include "lab/analysis/operand_reads.hpp"
#include "lab/guests/place_cache.hpp"
#include "lab/job.hpp"

#include <bitset>

namespace multimax::lab {

// An invalidation is one cache's loss of a line to another CPU's write.
struct Sharing {
    std::uint64_t invalidations = 0;
    std::uint64_t trueSharing = 0;  // the loser went on to use bytes that others had written
    std::uint64_t falseSharing = 0; // it went on to use only other bytes of the line
    std::uint64_t writers = 0;      // a bit for each CPU
    std::uint64_t losers = 0;

    // The loser has not touched the line since.
    std::uint64_t unused() const { return invalidations - trueSharing - falseSharing; }
    Sharing& operator+=(const Sharing& other);
    bool operator==(const Sharing&) const = default;
};

// What was written, under the name that it had at the time.
struct NamedSharing {
    std::string name;
    Sharing sharing;
    Place place{}; // that the name was made from

    bool operator==(const NamedSharing&) const = default;
};

struct SharedLine {
    ns32000::PhysicalAddress physical = 0;
    ns32000::VirtualAddress address = 0;
    Sharing sharing;
    std::vector<NamedSharing> fields; // never empty; the first gives the line its name

    bool operator==(const SharedLine&) const = default;
};

// Each list is in falling order of invalidations.
struct SharingTables {
    Sharing whole;
    std::vector<SharedLine> lines;
    std::vector<NamedSharing> names; // over all lines, as for every channel of one statement
    std::uint64_t forgotten = 0;     // invalidations of quiet lines that made room for others

    bool operator==(const SharingTables&) const = default;
};

class SharingProfiler : private hardware::Observer {
    using Bytes = std::bitset<256>; // of the longest line

    struct FieldName {
        std::uint32_t name;   // an index into the names
        std::uint32_t offset; // from the label of that name

        bool operator==(const FieldName&) const = default;
    };
    struct Field : FieldName {
        Sharing sharing;
    };
    // An invalidation that may yet turn out to be true sharing.
    struct Loss {
        unsigned cpu;
        std::uint32_t field;
        Bytes written;
        bool touched = false;
        bool refetched = false;
    };
    struct Line {
        ns32000::VirtualAddress address = 0;
        std::uint64_t invalidations = 0;
        std::uint64_t latest = 0; // the number of its last invalidation among all
        std::vector<Field> fields;
        std::vector<Loss> losses;
    };
    struct Reader {
        OperandReads::Registers before{};
        // Counts its refetched losses: all of them, and by their place in a page.
        std::uint32_t watched = 0;
        std::vector<std::uint32_t> watchedAt;
    };

public:
    static constexpr std::size_t defaultMostLines = 16384;

    // For a snapshot.
    struct State {
        std::unordered_map<std::uint32_t, Line> lines;
        std::vector<NamedSharing> names;
        std::map<std::string, std::uint32_t> nameIndex;
        std::vector<Reader> readers; // by CPU
        std::uint64_t invalidations = 0;
        std::uint64_t forgotten = 0;
    };

    // The computer and the job must outlive it.
    SharingProfiler(Computer& computer, Job& job, std::size_t mostLines = defaultMostLines);
    SharingProfiler(const SharingProfiler&) = delete;
    SharingProfiler& operator=(const SharingProfiler&) = delete;
    ~SharingProfiler() override;

    // So far, with at most so many lines.
    SharingTables tables(std::size_t mostLines = SIZE_MAX) const;

    const State& save() const { return state_; }
    void restore(const State& state) {
        state_ = state;
        places_.clear();
    }

private:
    void transacted(const Transaction& transaction) override;
    void executed(const Executed& instruction) override;

    Bytes bytesAt(std::uint32_t address, std::uint32_t count) const;
    void readInCache(unsigned cpu, const umax::AddressSpace& space, OperandReads::Read read);
    void use(Line& line, Loss& loss, const Bytes& bytes);
    void setRefetched(const Line& line, Loss& loss, bool refetched);
    void countInvalidations(const Transaction& transaction, const umax::Process& writer);
    void forgetQuietLines();

    std::uint32_t fieldFor(Line& line, std::uint32_t address, unsigned cpu);
    std::uint32_t nameIndexOf(const std::string& name, const Place& place = {});

    Computer& computer_;
    const Runtime& runtime_;
    std::size_t mostLines_;
    std::uint32_t lineBytes_;
    unsigned lineShift_;
    PlaceCache<FieldName> places_;
    State state_;
};

} // namespace multimax::lab
