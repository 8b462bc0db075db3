// The interfaces between the lab and its guests.
#include "lab/guests/assembly/language.hpp"
#include "lab/guests/assembly/rules.hpp"
#include "lab/guests/assembly/runtime.hpp"
#include "support/coff.hpp"
#include "tests/running.hpp"

namespace multimax::testing {
namespace {

using lab::Finding;
using lab::Place;

std::uint32_t lineOf(const lab::GuestProgram& program, const Finding& finding) {
    return program.debugInfo().lines.lineAt(finding.site.value()).value().line;
}

// A language whose program is one number, with which it exits.
class ExitProgram : public lab::CompiledProgram {
public:
    ExitProgram(const lab::Language& language, const std::string& name, std::string_view text)
        : code_(assembler::assembleText(
                    fmt::format(".include \"umax.inc\"\nstart: system exit, {}", text), name, {})
                    .executable),
          info_(language, {{{name, std::string(text)}}, {{code_.entry, 100, {0, 1}}}}) {}

    const lab::DebugInfo& debugInfo() const override { return info_; }
    std::string storedForm() const override { return info_.lines.files[0].text; }
    std::string listing() const override { return storedForm(); }
    std::unique_ptr<lab::Runtime> load(lab::Computer& computer,
                                       const std::shared_ptr<umax::ProcessGroup>& processes,
                                       const lab::JobRequest& request) const override {
        return std::make_unique<ExitRuntime>(computer, processes, request, code_, info_);
    }

private:
    struct Info : lab::DebugInfo {
        Info(const lab::Language& own, LineTable table) : DebugInfo(own, std::move(table), 0) {}
        std::vector<lab::Site> lineEntrances() const override { return {lines.spans[0].start}; }
        std::unique_ptr<lab::LanguageRules> rulesIn(const lab::Scope& scope) const override {
            return std::make_unique<lab::AssemblyRules>(scope);
        }
    };
    struct ExitRuntime : lab::AssemblyRuntime {
        using AssemblyRuntime::AssemblyRuntime;
        std::vector<Finding> explainExit() const override {
            return {{Finding::Kind::Exit, "not zero", job_.executable.entry}};
        }
    };

    Executable code_;
    Info info_;
};

struct ExitLanguage : lab::Language {
    ExitLanguage() : Language({"Exit", {".exit"}, ".exit", "an exit"}) {}

    bool isStored(std::string_view /*name*/, std::string_view /*bytes*/) const override {
        return false;
    }
    lab::Translation compile(const std::string& file, std::string_view bytes,
                             const lab::CompileOptions& /*options*/) const override {
        return {decode(file, bytes)};
    }
    std::shared_ptr<const lab::CompiledProgram> decode(const std::string& file,
                                                       std::string_view bytes) const override {
        return std::make_shared<ExitProgram>(*this, file, bytes);
    }
};

} // namespace

TEST_CASE("A guest that the lab has never heard of runs, and explains its own failure") {
    const ExitLanguage language;
    CHECK(run(lab::translate({"good.exit", "0"}, {&language}, {})).outcome == Outcome::Done);
    const RunResult failed = run(lab::translate({"bad.exit", "3"}, {&language}, {}));
    CHECK(failed.outcome == Outcome::Failure);
    CHECK(failed.report == "bad.exit:1: not zero\n");
}

TEST_CASE("Stored programs are known by their contents, and sources by their names") {
    const auto kindOf = [](const std::string& name, const std::string& bytes) {
        const lab::FileKind kind = lab::kindOfFile(name, bytes);
        return kind.language == nullptr
                   ? "none"
                   : fmt::format("{} {}", kind.language->name, kind.isStored ? "stored" : "source");
    };
    CHECK(kindOf("A.JOYCE", "") == "Joyce source");
    CHECK(kindOf("a.pcode", "damaged") == "Joyce stored");
    CHECK(kindOf("a.s", lab::loadProgram("example:hello").code->storedForm()) == "Joyce stored");
    CHECK(kindOf("a.s", "") == "assembly source");
    CHECK(kindOf("a.asm", "") == "assembly source");
    CHECK(kindOf("a", lab::loadProgram("example:greeting").code->storedForm()) ==
          "assembly stored");
    CHECK(kindOf("a.out", "text") == "none");
}

TEST_CASE("Failures and deadlocks are findings, with their lines") {
    const lab::GuestProgram failing =
        compiled("type t = array [1..3] of integer; agent main; var a: t;\nbegin\na[7] := 0 end.");
    const Finding failure = run(failing).findings.at(0);
    CHECK(failure.kind == Finding::Kind::Failure);
    CHECK(lineOf(failing, failure) == 3);
    CHECK_THAT(failure.text, Contains("7"));
    CHECK_THAT(failure.cause, !Contains("7") && Contains("index"));

    const lab::GuestProgram stuck =
        compiled("type t = [s]; agent main; var c: t;\nbegin +c;\n\nc!s end.");
    const Finding waiting = run(stuck).findings.at(1);
    CHECK(waiting.kind == Finding::Kind::Waiting);
    CHECK(lineOf(stuck, waiting) == 4);

    lab::RunRequest unlimited = on(1);
    unlimited.maxSeconds.reset();
    const lab::GuestProgram spinning = lab::translate({"spin.s", "start: nop\n\n1: br 1b\n"});
    CHECK_THAT(run(spinning, unlimited).report, Contains("\nspin.s:3: process 1 on CPU 0 spins"));

    Executable old = *spinning.code->machineCode();
    old.lines = {};
    CHECK_THAT(run(lab::translate({"old", writeCoff(old)}), unlimited).report,
               Contains("\nold: process 1 on CPU 0 spins"));
}

TEST_CASE("A run-time tells what lies at an address") {
    const lab::GuestProgram program = compiled("type t = [s]; agent main; var i: integer; c: t;\n"
                                               "begin +c; c!s end.");
    lab::Run running(program, on(2));
    running.finish();
    const lab::Runtime& runtime = running.job.runtime();
    const auto nameAt = [&](std::uint32_t address) {
        return lab::nameOf(runtime.placeOf(address), runtime.program);
    };
    const lab::Task main = runtime.tasks().at(0);
    const lab::Channel channel = runtime.channels().at(0);
    CHECK((main.state == lab::Task::State::Waiting && main.channel == channel.address));
    CHECK(runtime.placeOf(main.address + 5) == Place{Place::Kind::Task, "main", "variable c"});
    CHECK(nameAt(main.address - 4) == "agent main: sp");
    CHECK(nameAt(channel.address + 4) == "channel `c`, test.joyce:2: lock");
    CHECK(nameAt(channel.address + 16) == "channel `c`, test.joyce:2: queue to output s");
    CHECK(nameAt(runtime.readyQueues().at(1).address + 4) == "ready queue 1: length");
    CHECK(!runtime.placeOf(0));
}

TEST_CASE("An address space maps both ways") {
    const lab::GuestProgram program = lab::translate({"a.s", "start: nop; .data; word: .long 1"});
    lab::Run running(program, on(1));
    const umax::AddressSpace& space = running.computer.system.processes().at(1).space;
    const std::uint32_t word = running.job.processes().executable.findSymbol("word")->value;
    for (const std::uint32_t address : {0x1001U, word + 3, umax::layout::stackTop - 1})
        CHECK(space.virtualAddressOf(space.translate(address).value()) == address);
    CHECK(!space.virtualAddressOf(space.pageTable()));
    CHECK(!space.virtualAddressOf(0xFFFC0000));
}

TEST_CASE("A kernel that lacks what the host needs is refused, by name") {
    const lab::GuestProgram program = compiled("agent main; begin end.");
    lab::RunRequest request = on(1);
    std::vector<Symbol>& symbols = request.kernel.emplace(kernel::image({})).symbols;
    const auto drop = [&](std::string_view prefix) {
        symbols.erase(std::ranges::find_if(
            symbols, [&](const Symbol& symbol) { return symbol.name.starts_with(prefix); }));
    };
    drop("stack_top");
    drop("probe_start_");
    drop("probe_locked_");
    std::ranges::find(symbols, "line_bytes", &Symbol::name)->value = 16;
    CHECK_THROWS_WITH(run(program, request), Contains("no symbol stack_top") &&
                                                 Contains("no probe start") &&
                                                 Contains("followed by a probe locked") &&
                                                 Contains("line_bytes must be 12"));
}

} // namespace multimax::testing
