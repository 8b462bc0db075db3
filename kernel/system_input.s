# The system channel's input procedures. The buffer is shared, like the file that it comes from.

end_of_input    = -1
least_tenth     = -214748364            # anything less overflows when multiplied by ten
ctrl_z          = 0x1A

# The other three bytes of input_ended's word serve UTF-16.
input_mark      = input_ended + 1       # the first byte of its byte-order mark, or zero
input_odd       = input_ended + 2       # whether half of a character has been read
input_half      = input_ended + 3

# Consumes the character that `peek` returned, and peeks at the next.
skip:   addqd   1, input_next

# Returns the next character, or end_of_input, in r0 without consuming it. Changes r1.
peek:   movd    input_next, r1
        cmpd    r1, input_length
        beq     1f
        movzbd  input_buffer[r1:b], r0
        ret     0
1:      cmpqb   0, input_ended
        bne     2f
        umax    read, standard_input, $input_buffer, input_buffer_bytes
        bcs     read_failure
        movqd   0, input_next
        movd    r0, input_length
        cmpqd   0, r0
        seqb    input_ended
        cmpqb   0, input_mark
        beq     peek
        bsr     narrow
        br      peek
2:      movqd   end_of_input, r0
        ret     0

# Rewrites the unread part of the buffer from UTF-16 to Latin-1, with ? for what that lacks.
# Changes r0 and r1.
narrow: save    [r2]
        movd    input_next, r1
        movd    r1, r2
        br      4f
1:      movb    input_buffer[r1:b], r0
        addqd   1, r1
        xorb    1, input_odd
        cmpqb   0, input_odd
        beq     2f
        movb    r0, input_half
        br      4f
2:      lshw    8, r0
        movb    input_half, r0
        cmpb    input_mark, 0xFF
        beq     5f
        rotw    8, r0
5:      cmpw    r0, 0xFF
        bls     3f
        movb    '?', r0
3:      movb    r0, input_buffer[r2:b]
        addqd   1, r2
4:      cmpd    r1, input_length
        blt     1b
        movd    r2, input_length
        restore [r2]
        ret     0

# Skips white space, Ctrl-Z and byte-order marks, and peeks at what follows.
skip_space:
        bsr     peek
        cmpd    r0, ' '
        beq     1f
        checkd  r2, control_spaces, r0
        bfc     1f
        cmpd    r0, ctrl_z
        beq     1f
        cmpd    r0, 0xEF
        blt     2f
        bgt     3f
        addr    3(r1), r2
        cmpd    r2, input_length
        bgt     2f
        cmpw    input_buffer + 1[r1:b], 0xBFBB
        bne     2f
        addqd   2, input_next
1:      addqd   1, input_next
        br      skip_space
2:      ret     0
3:      addr    2(r1), r2
        cmpd    r2, input_length
        bgt     2b
        cmpw    input_buffer[r1:b], 0xFEFF
        beq     4f
        cmpw    input_buffer[r1:b], 0xFFFE
        bne     2b
4:      cmpqb   0, input_mark
        bne     2b
        movb    r0, input_mark
        movd    r2, input_next
        bsr     narrow
        br      skip_space

        .balign 4
control_spaces: .long   '\r', '\t'
digits:         .long   '9', '0'

read_character:
        bsr     peek
        cmpqd   end_of_input, r0
        beq     exhausted_failure
        movd    r0, 0(r4)
        addqd   1, input_next
        ret     0

seek_end:
        bsr     skip_space
test_end:
        bsr     peek
        cmpqd   end_of_input, r0
        seqd    0(r4)
        ret     0

# Copies a sign, if there is one, and the digits after it to `text`, whose length is in r3.
# Expects, and returns, the next character in r0.
copy_signed:
        cmpd    r0, '+'
        beq     copy_and_digits
        cmpd    r0, '-'
        bne     copy_digits
copy_and_digits:
        bsr     copy
copy_digits:
        checkd  r2, digits, r0
        bfc     copy_and_digits
        ret     0

copy:   cmpd    r3, text_bytes
        bge     long_number_failure
        movb    r0, text[r3:b]
        addqd   1, r3
        br      skip

start_number:
        bsr     skip_space
        cmpqd   end_of_input, r0
        beq     exhausted_failure
        movqd   0, r3
        br      copy_signed

# The value is built up negative, since the least integer has no positive counterpart.
read_integer:
        bsr     start_number
        movqd   0, r1
        cmpqd   0, r3
        beq     number_failure
        cmpb    text, '0'
        sltb    r1                      # past the sign, if there is one
        cmpd    r1, r3
        beq     number_failure
        movqd   0, r0
1:      cmpd    r0, least_tenth
        blt     large_integer_failure
        muld    10, r0
        movzbd  text[r1:b], r2
        subd    '0', r2
        subd    r2, r0
        bfs     large_integer_failure
        addqd   1, r1
        cmpd    r1, r3
        blt     1b
        cmpb    text, '-'
        beq     2f
        negd    r0, r0
        bfs     large_integer_failure
2:      movd    r0, 0(r4)
        ret     0

erange          = 34

read_real:
        bsr     start_number
        cmpd    r0, '.'
        bne     1f
        bsr     copy_and_digits
1:      cmpqd   0, r3
        beq     number_failure
        movd    r0, r1
        orb     'a' - 'A', r1
        cmpd    r1, 'e'
        bne     2f
        bsr     copy
        bsr     copy_signed
2:      umax    parse_real, $text, r3
        bcs     3f
        movd    r0, 0(r4)
        movd    r1, 4(r4)
        ret     0
3:      cmpd    r0, erange
        beq     large_real_failure
        br      number_failure
