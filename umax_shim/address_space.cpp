#include "umax_shim/address_space.hpp"

#include "umax_shim/abi.hpp"

namespace multimax::umax {
namespace {

using namespace ns32000;

constexpr std::uint32_t sharedBit = 0x200; // one that the MMU leaves to software
constexpr std::uint32_t tableSpan = 1U << 22;

// Marked as used from the start, since nothing is ever paged out.
constexpr std::uint32_t ordinaryPage =
    pte::valid | pte::userWrite | pte::referenced | pte::modified;

constexpr PhysicalAddress frameOf(std::uint32_t entry) {
    return entry & ~pageOffsetMask;
}

// Calls visit(address, bytes) for the part of the range in each page.
template <class Visit>
void forEachPart(VirtualAddress address, std::uint32_t bytes, Visit visit) {
    while (bytes > 0) {
        const std::uint32_t part = std::min(bytes, pageBytes - (address & pageOffsetMask));
        visit(address, part);
        address += part;
        bytes -= part;
    }
}

} // namespace

AddressSpace::AddressSpace(hardware::Machine& machine, Frames& frames)
    : machine_(&machine), frames_(&frames), root_(frames.allocate(0)) {}

template <class Visit>
void AddressSpace::forEachPage(Visit visit) const {
    for (std::uint32_t offset = 0; offset < pageBytes; offset += 4) {
        const std::uint32_t table = machine_->peek(root_ + offset);
        for (std::uint32_t inner = 0; table != 0 && inner < pageBytes; inner += 4)
            if (const std::uint32_t value = machine_->peek(frameOf(table) + inner))
                visit(offset / 4 * tableSpan + inner / 4 * pageBytes, value);
    }
}

void AddressSpace::release() {
    forEachPage([&](VirtualAddress, std::uint32_t value) { frames_->release(frameOf(value)); });
    for (std::uint32_t offset = 0; offset < pageBytes; offset += 4)
        if (const std::uint32_t table = machine_->peek(root_ + offset))
            frames_->release(frameOf(table));
    frames_->release(root_);
}

AddressSpace AddressSpace::fork() const {
    AddressSpace child(*machine_, *frames_);
    try {
        forEachPage([&](VirtualAddress page, std::uint32_t value) {
            if ((value & sharedBit) != 0) {
                child.setEntry(page, value);
                frames_->retain(frameOf(value));
            } else {
                child.map(page, pageBytes);
                machine_->poke(frameOf(child.entry(page)),
                               {&machine_->memory.bytes[frameOf(value)], pageBytes});
            }
        });
    } catch (const CallFailure&) {
        child.release();
        throw;
    }
    return child;
}

std::optional<std::uint32_t> AddressSpace::peek(VirtualAddress address) const {
    const std::optional<PhysicalAddress> physical = translate(address);
    return physical ? std::optional(machine_->peek(*physical)) : std::nullopt;
}

std::optional<VirtualAddress> AddressSpace::virtualAddressOf(PhysicalAddress address) const {
    const VirtualAddress candidate = frames_->pageOf(address) | (address & pageOffsetMask);
    return translate(candidate) == address ? std::optional(candidate) : std::nullopt;
}

std::uint32_t AddressSpace::entry(VirtualAddress address) const {
    const std::uint32_t table = machine_->peek(root_ + pte::firstLevelOffset(address));
    return table == 0 ? 0 : machine_->peek(frameOf(table) + pte::secondLevelOffset(address));
}

void AddressSpace::setEntry(VirtualAddress address, std::uint32_t value) {
    const PhysicalAddress slot = root_ + pte::firstLevelOffset(address);
    if (machine_->peek(slot) == 0)
        machine_->poke(slot, frames_->allocate(0) | ordinaryPage);
    machine_->poke(frameOf(machine_->peek(slot)) + pte::secondLevelOffset(address), value);
}

std::optional<PhysicalAddress> AddressSpace::translate(VirtualAddress address) const {
    const std::uint32_t value = entry(address);
    if (value == 0 || !machine_->memory.contains(frameOf(value)))
        return std::nullopt;
    return frameOf(value) | (address & pageOffsetMask);
}

void AddressSpace::map(VirtualAddress address, std::uint32_t bytes) {
    forEachPart(address, bytes, [&](VirtualAddress at, std::uint32_t) {
        if (entry(at) != 0)
            return;
        setEntry(at, 0); // the table first, so that running out of memory loses no frame
        setEntry(at, frames_->allocate(at) | ordinaryPage);
    });
}

void AddressSpace::unmap(VirtualAddress address, std::uint32_t bytes) {
    forEachPart(address, bytes, [&](VirtualAddress at, std::uint32_t) {
        if (const std::uint32_t value = entry(at)) {
            frames_->release(frameOf(value));
            setEntry(at, 0);
        }
    });
}

void AddressSpace::share(VirtualAddress address, std::uint32_t bytes) {
    require(address, bytes);
    forEachPart(address, bytes,
                [&](VirtualAddress at, std::uint32_t) { setEntry(at, entry(at) | sharedBit); });
}

void AddressSpace::mapDevice(VirtualAddress page, PhysicalAddress device) {
    setEntry(page, frameOf(device) | pte::valid | pte::userRead | pte::referenced |
                       pte::cacheInhibit | sharedBit);
}

bool AddressSpace::growStack(VirtualAddress address) {
    if (address < layout::stackLimit || address >= layout::stackTop || entry(address) != 0)
        return false;
    map(address, 1);
    return true;
}

void AddressSpace::require(VirtualAddress address, std::uint32_t bytes) {
    forEachPart(address, bytes, [&](VirtualAddress at, std::uint32_t) {
        if (!translate(at) && !growStack(at))
            throw CallFailure{Error::BadAddress};
    });
}

std::string AddressSpace::read(VirtualAddress address, std::uint32_t bytes) {
    require(address, bytes);
    std::string result;
    forEachPart(address, bytes, [&](VirtualAddress at, std::uint32_t part) {
        const std::uint8_t* start = &machine_->memory.bytes[translate(at).value()];
        result.append(start, start + part);
    });
    return result;
}

std::uint32_t AddressSpace::readWord(VirtualAddress address) {
    std::uint32_t word = 0;
    std::memcpy(&word, read(address, sizeof word).data(), sizeof word);
    return word;
}

void AddressSpace::write(VirtualAddress address, std::string_view bytes) {
    const auto count = static_cast<std::uint32_t>(bytes.size());
    require(address, count);
    const auto* source = reinterpret_cast<const std::uint8_t*>(bytes.data());
    forEachPart(address, count, [&](VirtualAddress at, std::uint32_t part) {
        machine_->poke(translate(at).value(), {source + (at - address), part});
    });
}

void AddressSpace::writeWords(VirtualAddress address, std::span<const std::uint32_t> words) {
    write(address, {reinterpret_cast<const char*>(words.data()), words.size_bytes()});
}

} // namespace multimax::umax
