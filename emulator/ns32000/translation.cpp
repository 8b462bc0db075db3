// From virtual addresses to bus cycles.
#include "emulator/ns32000/core.hpp"

#include <algorithm>

namespace multimax::ns32000 {
namespace {

constexpr unsigned bytesInFirstWord(VirtualAddress address, unsigned bytes) {
    return std::min(bytes, 4 - (address & 3));
}

} // namespace

std::uint32_t Core::loadAs(bool user, VirtualAddress address, unsigned bytes) {
    const unsigned first = bytesInFirstWord(address, bytes);
    std::uint32_t value = readWord(translate(address, false, user), first);
    clock += timing_.transfer;
    if (first < bytes) {
        value |= readWord(translate(address + first, false, user), bytes - first) << 8 * first;
        clock += timing_.furtherTransfer;
    }
    return value;
}

void Core::storeAs(bool user, VirtualAddress address, unsigned bytes, std::uint32_t value) {
    const unsigned first = bytesInFirstWord(address, bytes);
    const Translation low = translate(address, true, user);
    // Both halves are translated first, so that an aborted store changes nothing.
    const Translation high = first < bytes ? translate(address + first, true, user) : low;
    writeWord(low, first, value);
    clock += timing_.transfer;
    if (first < bytes) {
        writeWord(high, bytes - first, value >> 8 * first);
        clock += timing_.furtherTransfer;
    }
}

std::uint8_t Core::interlock(VirtualAddress address, std::uint8_t bits, bool set) {
    const Translation where{translate(address, true, registers.test(psr::user)).address,
                            Cycle::Interlocked};
    const std::uint32_t old = readWord(where, 1);
    clock += timing_.transfer;
    writeWord(where, 1, set ? old | bits : old & ~std::uint32_t{bits});
    clock += timing_.transfer;
    return static_cast<std::uint8_t>(old);
}

Core::Translation Core::translate(VirtualAddress address, bool write, bool user) {
    const VirtualAddress page = address & ~pageOffsetMask;
    const bool ownMode = user == registers.test(psr::user);
    SoftTlbEntry& recent = (write ? writable_ : readable_)[softTlbIndex(address)];
    if (ownMode && recent.page == page)
        return {address + recent.toPhysical, Cycle::Cached};

    std::uint32_t entry = page;
    if ((mmu_.control & (user ? mcr::translateUser : mcr::translateSupervisor)) != 0) {
        entry = pageEntry(address, write, user);
        if (!permits(entry, write, user))
            abort(address, write, user, msr::protectionViolated);
    }
    const std::uint32_t toPhysical = (entry & ~pageOffsetMask) - page;
    if ((entry & pte::cacheInhibit) != 0)
        return {address + toPhysical, Cycle::Uncached};
    if (ownMode && address + toPhysical < hitTable_.bytes)
        recent = {page, toPhysical};
    return {address + toPhysical, Cycle::Cached};
}

bool Core::permits(std::uint32_t entry, bool write, bool user) const {
    const bool asUser = user && (mmu_.control & mcr::accessOverride) == 0;
    const std::uint32_t needed = (asUser ? pte::userRead : 0) | (write ? pte::supervisorWrite : 0);
    return (entry & pte::protection) >= needed;
}

std::uint32_t Core::pageEntry(VirtualAddress address, bool write, bool user) {
    const unsigned space = user && (mmu_.control & mcr::dualSpace) != 0 ? 1 : 0;
    const TlbEntry* known = mmu_.tlb.find(address & ~pageOffsetMask, space);
    if (known != nullptr && (!write || (known->entry & pte::modified) != 0))
        return known->entry;
    return walkPageTables(address, write, user, space);
}

// Returns an entry whose protection forbids the access as soon as it meets one.
std::uint32_t Core::walkPageTables(VirtualAddress address, bool write, bool user, unsigned space) {
    ++disturbances;
    const auto visit = [&](PhysicalAddress at, std::uint32_t marks, std::uint32_t ifInvalid) {
        const std::uint32_t entry = readWord({at, Cycle::Cached}, 4);
        clock += timing_.furtherTransfer;
        if (!permits(entry, write, user) && (entry & pte::valid) != 0)
            return entry;
        if ((entry & pte::valid) == 0)
            abort(address, write, user, ifInvalid);
        if ((entry & marks) != marks) {
            writeWord({at, Cycle::Cached}, 4, entry | marks);
            clock += timing_.furtherTransfer;
        }
        return entry | marks;
    };
    const std::uint32_t first = visit(mmu_.pageTables[space] + pte::firstLevelOffset(address),
                                      pte::referenced, msr::firstLevelInvalid);
    if (!permits(first, write, user))
        return first;
    const std::uint32_t second =
        visit((first & ~pageOffsetMask) + pte::secondLevelOffset(address),
              pte::referenced | (write ? pte::modified : 0), msr::secondLevelInvalid);
    if (!permits(second, write, user))
        return second;

    const std::uint32_t entry =
        (second & ~pte::protection) | std::min(first & pte::protection, second & pte::protection);
    const VirtualAddress evicted = mmu_.tlb.insert({address & ~pageOffsetMask, space, entry});
    readable_[softTlbIndex(evicted)] = writable_[softTlbIndex(evicted)] = {};
    forgetCodePage();
    return entry;
}

bool Core::userMayAccess(VirtualAddress address, bool write) {
    // Looked up as a read, so that asking does not mark the page as modified.
    return (mmu_.control & mcr::translateUser) == 0 ||
           permits(pageEntry(address, false, true), write, true);
}

void Core::abort(VirtualAddress address, bool write, bool user, std::uint32_t cause) {
    mmu_.faultAddress = address;
    mmu_.status = cause | (write ? msr::write : 0) | (user ? msr::user : 0);
    throw Abort{};
}

void Core::flushSoftTlb() {
    readable_.fill({});
    writable_.fill({});
    softTlbIsUsers_ = registers.test(psr::user);
    forgetCodePage();
}

void Core::flushSoftTlbIfModeChanged() {
    if (softTlbIsUsers_ != registers.test(psr::user))
        flushSoftTlb();
}

void Core::forgetCodePage() {
    codePage_ = noPage;
    chainMask_ = 0;
}

std::uint32_t Core::readMmu(MmuRegister name) const {
    switch (name) {
    case MmuRegister::Mcr: return mmu_.control;
    case MmuRegister::Msr: return mmu_.status;
    case MmuRegister::Tear: return mmu_.faultAddress;
    case MmuRegister::Ptb0: return mmu_.pageTables[0];
    case MmuRegister::Ptb1: return mmu_.pageTables[1];
    default: return 0; // the invalidation registers can only be written
    }
}

void Core::writeMmu(MmuRegister name, std::uint32_t value) {
    const unsigned space = name == MmuRegister::Ptb1 || name == MmuRegister::Ivar1 ? 1 : 0;
    switch (name) {
    case MmuRegister::Mcr: mmu_.control = value; break;
    case MmuRegister::Msr: mmu_.status = value; break;
    case MmuRegister::Tear: mmu_.faultAddress = value; break;
    case MmuRegister::Ptb0:
    case MmuRegister::Ptb1:
        mmu_.pageTables[space] = value & ~pageOffsetMask;
        mmu_.tlb.remove(space);
        break;
    case MmuRegister::Ivar0:
    case MmuRegister::Ivar1: mmu_.tlb.remove(space, value & ~pageOffsetMask); break;
    }
    flushSoftTlb();
    ++disturbances;
}

} // namespace multimax::ns32000
