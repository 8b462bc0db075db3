// The kernel's invariants under many schedules, and proof that the checks can fail.
#include "tests/robustness/invariants.hpp"
#include "tests/running.hpp"

namespace multimax::testing {
namespace {

// Trees of short-lived agents and channels, whose leaves crowd a channel that pollers serve.
const lab::GuestProgram& workload() {
    static const lab::GuestProgram program = compiled(R"(
        type line = [put(integer), total(integer), done];
        agent server(c: line); var x, sum: integer; more: boolean;
        begin
          more := true;
          while more do poll c?put(x) -> sum := sum + x | c!total(sum) -> more := false end
        end;
        agent tree(first, last: integer; crowd, parent: line); var c: line;
        begin
          if first = last then begin crowd!put(first); crowd!put(first) end
          else begin
            +c; tree(first, (first + last) div 2, crowd, c);
            tree((first + last) div 2 + 1, last, crowd, c); c?done; c?done
          end;
          parent!done
        end;
        agent main(io: system); var crowd, c: line; n, x, sum: integer;
        begin
          +crowd; +c; server(crowd); server(crowd); server(crowd);
          tree(1, 20, crowd, c); tree(21, 40, crowd, c); c?done; c?done;
          while n < 3 do begin crowd?total(x); sum := sum + x; n := n + 1 end;
          io!writeint(sum)
        end;)");
    return program;
}

struct Verdict {
    std::set<std::string> broken;
    std::map<LockKind, std::set<std::uint32_t>> lockSites;
    unsigned audits;
};

Verdict stress(lab::RunRequest request) {
    request.maxSeconds = 1.6;
    lab::Run run(workload(), request);
    Invariants invariants(run);
    const RunResult result = run.finish();
    if (result.outcome != Outcome::Done || !invariants.sawStop ||
        result.output != std::to_string(40 * 41))
        invariants.broken.insert("the program's result");
    return {invariants.broken, invariants.lockSites, invariants.audits};
}

// Every wait for that kind of lock becomes NOPs, so a processor walks in whoever is there.
Executable kernelWithout(LockKind kind) {
    constexpr std::uint8_t nop = 0xA2;
    Executable mutant = kernel::image({});
    const lab::JoyceImage image(mutant, workload().joyce()->program);
    Verdict sound = stress(on(4));
    Section& text = mutant.sections.front();
    for (const std::uint32_t site : sound.lockSites[kind])
        for (std::uint32_t at = site;
             at < *std::ranges::lower_bound(image.abi.probes.at("locked"), site); ++at)
            text.bytes.at(at - text.address) = nop;
    return mutant;
}

void checkInvariants(unsigned processors, unsigned seed) {
    const std::vector<std::string> settings = {
        (seed & 1) != 0 ? "kernel.ready_queues=single" : "kernel.ready_queues=per-processor",
        (seed & 2) != 0 ? "kernel.spin=interlocked" : "kernel.spin=cached"};
    CAPTURE(processors, seed);
    const Verdict verdict = stress(seeded(on(processors, settings), seed));
    CAPTURE(verdict.broken);
    CHECK(verdict.broken.empty());
    CHECK(verdict.audits > 20);
    CHECK(verdict.lockSites.size() == 4);
}

} // namespace

TEST_CASE("The kernel keeps its invariants in each variant") {
    checkInvariants(5, GENERATE(range(0U, 4U)));
}

TEST_CASE("The kernel keeps its invariants on 2 to 18 processors", "[heavy]") {
    const unsigned processors = GENERATE(range(2U, 19U));
    checkInvariants(processors, 4 * processors);
    checkInvariants(processors, 101 + processors);
}

TEST_CASE("A kernel with a lock removed is caught, both in the act and by the harm", "[heavy]") {
    const LockKind kind = GENERATE(LockKind::Stack, LockKind::Channel, LockKind::ReadyQueue);
    lab::RunRequest request = on(6);
    request.kernel = kernelWithout(kind);
    std::set<std::string> broken;
    for (unsigned seed = 1; seed <= 20 && broken.size() < 2; ++seed) {
        broken.merge(stress(seeded(request, seed)).broken);
        broken.erase("lock order");
    }
    CAPTURE(kind, broken);
    CHECK(broken.erase("mutual exclusion") == 1);
    CHECK(!broken.empty());
}

} // namespace multimax::testing
