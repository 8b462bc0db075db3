// `multimax table1`, run as a user would.
#include "tests/running.hpp"
#include "tests/shell.hpp"

#include <algorithm>

namespace multimax::testing {

TEST_CASE("table1 prints the table and writes each form of it") {
    const Shell shell;
    const Finished run = shell.multimax(
        "table1 --set machine.cpus=2 --json t.json --csv t.csv --html t.html --svg t.svg");
    REQUIRE(run.status == 0);
    CHECK_THAT(run.out, Contains("93 + 5.2p") && Contains("of 56 figures"));
    const nlohmann::json constant = shell.json("t.json")["figures"][0];
    CHECK(constant["id"] == "constant.simple");
    CHECK(constant["measured_us"].get<double>() == Approx(63.0 / 15).margin(0.03));
    CHECK(std::ranges::count(shell.read("t.csv"), '\n') == 57);
    CHECK_THAT(shell.read("t.html"), Contains("Port statement"));
    CHECK_THAT(shell.read("t.svg"), Contains("<svg"));
}

TEST_CASE("table1 writes benchmarks that run, and spares one that was edited") {
    const Shell shell;
    REQUIRE(shell.multimax("table1 --set machine.cpus=2 --programs b").status == 0);
    const Finished run = shell.multimax("run b/add-simple.joyce");
    CHECK(run.status == 0);
    CHECK(std::ranges::count(run.out, '\n') == 2);

    shell.write("b/add-simple.joyce", "mine");
    CHECK(shell.multimax("table1 --set machine.cpus=2 --programs b").status == 2);
    CHECK(shell.read("b/add-simple.joyce") == "mine");
}

TEST_CASE("table1 predicts a program's time") {
    const Shell shell;
    shell.write("p.joyce", "agent p; var i: integer; begin while i < 100 do i := i + 1 end;");
    const Finished run = shell.multimax("table1 --predict p.joyce");
    CHECK(run.status == 0);
    // 5.3 + B + (8.5 + B + S) * 100, where B is 13.6 and S is 23.9.
    CHECK_THAT(run.out, Contains(" 4619 µs"));
    CHECK(shell.multimax("table1 --predict p.joyce --csv t.csv").status == 2);
}

} // namespace multimax::testing
