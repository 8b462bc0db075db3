# Polled output to the control card's console. These routines change only r0 to r2.

console_request   = 0xFFFC0000
console_character = 0xFFFC0001

# Prints the character in r0.
print_character:
        cmpqb   0, @console_request
        bne     print_character
        movb    r0, @console_character
        movqb   1, @console_request
        ret     0

# Prints the text at r1, up to a zero byte.
print_text:
        movb    0(r1), r0
        cmpqb   0, r0
        beq     1f
        bsr     print_character
        addqd   1, r1
        br      print_text
1:      ret     0

# Prints the unsigned number in r0.
print_number:
        movqd   0, r1
        deid    10, r0
        movd    r0, tos
        movd    r1, r0
        cmpqd   0, r0
        beq     1f
        bsr     print_number
1:      movd    tos, r0
        addb    '0', r0
        br      print_character
