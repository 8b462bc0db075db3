# The smallest assembly program: one system call to write, and one to exit.
#
#   multimax run examples/greeting.s --stats stats.json
#
# Look at `instructions`, which counts the ten below, and at `simulated_us`: nearly all of it is
# the operating system's time to start and end a process. docs/umax.md lists the calls.

exit    = 1
write   = 4

start:  movd    text_end - text, tos    # write(1, text, length): the last argument goes first
        addr    text, tos
        movqd   1, tos
        addr    0(sp), r1               # r1 points at the arguments
        movqd   write, r0               # r0 holds the call's number
        svc

        movqd   0, tos                  # exit(0)
        addr    0(sp), r1
        movqd   exit, r0
        svc

text:   .ascii  "Hello from the NS32332!\n"
text_end:
