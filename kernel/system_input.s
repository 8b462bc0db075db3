# The system channel's input procedures. The buffer is shared, like the file that it comes from.

end_of_input    = -1
least_tenth     = -214748364            # anything less overflows when multiplied by ten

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
        br      peek
2:      movqd   end_of_input, r0
        ret     0

# Skips white space and byte-order marks, and peeks at what follows.
skip_space:
        bsr     peek
        cmpd    r0, ' '
        beq     1f
        checkd  r2, control_spaces, r0
        bfc     1f
        cmpd    r0, 0xEF
        bne     2f
        addr    3(r1), r2
        cmpd    r2, input_length
        bgt     2f
        cmpw    input_buffer + 1[r1:b], 0xBFBB
        bne     2f
        addqd   2, input_next
1:      addqd   1, input_next
        br      skip_space
2:      ret     0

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
