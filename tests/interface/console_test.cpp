#include "lab/console/console.hpp"
#include "tests/catch.hpp"

TEST_CASE("A client of Console") {
    using multimax::lab::console::Console;
    using multimax::lab::console::Status;
    multimax::lab::console::Request request;
    request.settings.assign("memory.mbytes=8");
    request.maxSeconds = 60;
    request.scripted = request.echo = true;
    Console console(request);
    console.enter("joyce example:hello");
    CHECK((console.state() == Console::State::Busy && console.hasWork()));
    CHECK(console.jobs().front().job->program().name == "example:hello.joyce");
    CHECK(console.computer().system.processes().size() == 1);
    while (console.advance(1e5)) {
    }
    CHECK(console.status() == Status::Done);
    CHECK_THAT(console.takeOutput(),
               Catch::Contains(std::string(Console::prompt)) && Catch::EndsWith("Multimax!\n"));
    console.enter("sleep 1");
    console.interrupt();
    CHECK(console.status() == Status::Interrupted);
    console.endInput();
    CHECK(console.state() == Console::State::Halted);
}
