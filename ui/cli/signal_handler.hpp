#pragma once

#include <csignal>

namespace multimax::cli {

// Handles a signal for as long as it exists.
class SignalHandler {
public:
    // A wait in poll() is broken off even with SA_RESTART among the flags.
    SignalHandler(int number, void (*handler)(int), int flags) : number_(number) {
        struct sigaction action {};
        action.sa_handler = handler;
        action.sa_flags = flags;
        sigaction(number, nullptr, &before_);
        // What nohup has turned off stays off. A shell turns SIGINT off for any background job.
        if (before_.sa_handler != SIG_IGN || number == SIGINT)
            sigaction(number, &action, nullptr);
    }
    SignalHandler(const SignalHandler&) = delete;
    SignalHandler& operator=(const SignalHandler&) = delete;
    ~SignalHandler() { sigaction(number_, &before_, nullptr); }

private:
    int number_;
    struct sigaction before_ {};
};

} // namespace multimax::cli
