# Calls on the operating system.

umax_exit       = 1
umax_fork       = 2
umax_read       = 3
umax_write      = 4
umax_break      = 17
umax_kill       = 37
umax_wait       = 84
umax_sigvec     = 108
umax_sigstack   = 112
umax_map_counter = 151
umax_share      = 152
umax_format_integer = 160
umax_format_real = 161
umax_parse_real = 162

standard_input  = 0
standard_output = 1
standard_error  = 2

sigfpe          = 8
sigkill         = 9
fpe_real_overflow = 3

# Leaves the results in r0 and r1, or sets the carry and leaves an error number in r0.
        .macro  umax call, first, second, third
argument_bytes = 0
        umax_argument \third
        umax_argument \second
        umax_argument \first
        addr    0(sp), r1
        movd    umax_\call, r0
        svc
        .if     argument_bytes
        adjspb  -argument_bytes
        .endif
        .endm

        .macro  umax_argument value
        .ifnb   \value
        movd    \value, tos
argument_bytes = argument_bytes + 4
        .endif
        .endm
