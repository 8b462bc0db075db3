# The numbers of the usual system calls, and macros that make them.

exit = 1; fork = 2; read = 3; write = 4; open = 5; close = 6; creat = 8; getpid = 20; kill = 37
wait = 84; map_counter = 151; share = 152; format_integer = 160

# Leaves the results in r0 and r1, or sets the carry and leaves an error number in r0.
        .macro  system call, first=0, second=0, third=0
        movd    \third, tos
        movd    \second, tos
        movd    \first, tos
        addr    0(sp), r1
        movd    \call, r0
        svc
        adjspb  -12
        .endm

        .macro  print number, text      # a number, and the words after it
        system  format_integer, $digits, \number
        system  write, 1, $digits, r0
        system  write, 1, $.Ltext\@, .Lend\@ - .Ltext\@
        .data
.Ltext\@: .ascii "\text"
.Lend\@:
        .text
        .endm

        .data
digits: .space  12
        .text
