// Assembly guests that report numbers to the test.
#pragma once

#include "tests/running.hpp"

#include <cstring>

namespace multimax::testing {

using Words = std::vector<std::int32_t>;

// `sys` makes a call. `show` writes a word to standard output and changes no register. `try` makes
// a call and shows its result, or minus its error number. `spawn` forks, and the child branches.
inline constexpr std::string_view prelude = R"(
exit = 1; fork = 2; read = 3; write = 4; open = 5; close = 6; creat = 8; break = 17; getpid = 20
kill = 37; wait = 84; sigvec = 108; sigstack = 112; gettimeofday = 116; sigreturn = 139
map_counter = 151; share = 152; format_integer = 160; format_real = 161; parse_real = 162
        .macro sys number, a=0, b=0, c=0
        movd \c, tos; movd \b, tos; movd \a, tos
        addr 0(sp), r1; movd \number, r0; svc; adjspb -12
        .endm
        .macro show value
        save [r0,r1,r2]; movd \value, tos; addr 0(sp), r2
        sys write, 1, r2, 4
        adjspb -4; restore [r0,r1,r2]
        .endm
        .macro try number, a=0, b=0, c=0
        sys \number, \a, \b, \c
        bcc .Lgood\@; negd r0, r0
.Lgood\@: show r0
        .endm
        .macro spawn label
        sys fork
        cmpqd 1, r1; beq \label
        .endm
        .macro delay turns
        movd \turns, r7
.Lturn\@: acbd -1, r7, .Lturn\@
        .endm
        .macro reap
        sys wait
        show r1
        .endm
        .bss
buffer: .space 2048
flag:   .space 4
        .text
start:
)";

// The body's last line is followed by exit(0).
inline RunResult runGuest(const std::string& body, const lab::RunRequest& request = on(1)) {
    const std::string source = std::string(prelude) + body + "\n.text\nquit: sys exit, 0\n";
    return run({"guest.s", assembler::assembleText(source, "guest.s").executable}, request);
}

inline Words wordsIn(const std::string& bytes) {
    Words words(bytes.size() / 4);
    std::memcpy(words.data(), bytes.data(), 4 * words.size());
    return words;
}

inline Words shown(const std::string& body, const lab::RunRequest& request = on(1)) {
    return wordsIn(outputOf(runGuest(body, request)));
}

// 4.2BSD's error numbers, as `try` shows them.
inline constexpr int enoent = -2, esrch = -3, ebadf = -9, echild = -10, eagain = -11, enomem = -12,
                     eacces = -13, efault = -14, eexist = -17, eisdir = -21, einval = -22,
                     emfile = -24, erange = -34, enametoolong = -63;

} // namespace multimax::testing
