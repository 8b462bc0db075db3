# The P-code interpreter: dispatch, and the sequential operations.
#
# Each handler is headed by its operands and its effect on the expression stack, top on the right.

# The generated list calls this once for each operation, in the order of their codes.
        .macro  operation name, words
code_\name = . - operations
bytes_\name = 4 * \words
        .long   op_\name
        .endm

operations:
        .include "operations.inc"

        .macro  handler name
        .balign 4                       # the first fetch after the jump then gets a whole word
op_\name:
operation_bytes = bytes_\name
        .endm

        .macro  dispatch
        movd    0(r7), r0
        movd    operations(r0), r0
        probe   dispatch
        jump    0(r0)
        .endm

        .macro  advance
        .if     operation_bytes == 4
        addqd   4, r7
        .else
        addd    operation_bytes, r7
        .endif
        .endm

        .macro  next
        advance
        dispatch
        .endm

# Grows the stack by so many words, and points r2 at them.
        .macro  make_room words
        addr    @0[\words:d], r2
        adjspd  r2
        addr    tos, r2
        .endm

# Zeroes one or more words from r2 on. Changes r2 and the register that counts them.
        .macro  clear words
        addr    0(r2)[\words:d], \words
.Lclear\@:
        movqd   0, 0(r2)
        addqd   4, r2
        cmpd    r2, \words
        bne     .Lclear\@
        .endm

# Moves r0 words from the top of the stack to r2, and pops them and the word beneath. Changes r0
# to r2, and r4.
        .macro  store_and_pop
        addr    tos, r1
        addr    -4(r1), r4
        movsd
        subd    r1, r4
        adjspd  r4
        .endm

# Agent: a procedure's heading, which control never reaches.
        handler agent
        bpt

# Constant value ( -- value )
        handler constant
        movd    4(r7), tos
        next

# ConstantReal low high ( -- real )
        handler constant_real
        movl    4(r7), tos
        next

# ConstantStructured words given word... ( -- value ): the words not given are zero
        handler constant_structured
        movd    4(r7), r3
        make_room r3
        movd    8(r7), r0
        subd    r0, r3
        addr    12(r7), r1
        movsd
        movd    r1, r7
        cmpqd   0, r3
        bne     1f
        dispatch
1:      clear   r3
        dispatch

# Address offset ( -- address )
        handler address
        movd    4(r7), r0
        addd    r6, r0
        movd    r0, tos
        next

# Variable offset ( -- value )
        handler variable
        movd    4(r7), r0
        addd    r6, r0
        movd    0(r0), tos
        next

# VariableReal offset ( -- real )
        handler variable_real
        movd    4(r7), r0
        addd    r6, r0
        movl    0(r0), tos
        next

# Field offset ( address -- address )
        handler field
        addd    4(r7), tos
        next

# Index upper lower bytes ( address index -- address )
        handler index
        checkd  r0, 4(r7), tos
        bfs     index_failure
        muld    12(r7), r0
        addd    r0, tos
        next

# Value ( address -- value )
        handler value
        movd    tos, r0
        movd    0(r0), tos
        next

# ValueReal ( address -- real )
        handler value_real
        movd    tos, r0
        movl    0(r0), tos
        next

# ValueStructured words ( address -- value )
        handler value_structured
        movd    tos, r1
        movd    4(r7), r0
        make_room r0
        movsd
        next

# Assign ( address value -- )
        handler assign
        movd    tos, r0
        movd    tos, r1
        movd    r0, 0(r1)
        next

# AssignReal ( address real -- )
        handler assign_real
        movmd   tos, 0(8(sp)), 2
        adjspb  -12
        next

# AssignStructured words ( address value -- )
        handler assign_structured
        movd    4(r7), r0
        movd    0(sp)[r0:d], r2
        store_and_pop
        next

# Points r2 at y and r1 at x, and puts their length in r0. `adjspd r3` will pop them.
        .macro  find_operands
        movd    4(r7), r0
        addr    tos, r2
        addr    0(r2)[r0:d], r1
        movd    r2, r3
        subd    r1, r3
        addd    r3, r3
        .endm

# Relation, RelationReal, RelationStructured words ( x y -- boolean )
# Popping compares y with x, which calls for the mirrored condition.
        .macro  relation name, condition, mirrored
        handler \name
        cmpd    tos, tos
        s\mirrored\()d tos
        next

        handler \name\()_real
        cmpl    tos, tos
        s\mirrored\()d tos
        next

        handler \name\()_structured
        find_operands
        cmpsd
        adjspd  r3
        s\condition\()d tos
        next
        .endm

        relation equal, eq, eq
        relation not_equal, ne, ne
        relation less, lt, gt
        relation not_greater, le, ge
        relation greater, gt, lt
        relation not_less, ge, le

# EqualMixed words given map... ( x y -- boolean )
# The map marks where reals start. They are compared as numbers, so that -0.0 equals 0.0.
        handler equal_mixed
        find_operands
        movqd   0, r4
1:      tbitd   r4, 12(r7)
        bfs     2f
        cmpd    0(r1)[r4:d], 0(r2)[r4:d]
        br      3f
2:      cmpl    0(r1)[r4:d], 0(r2)[r4:d]
        addqd   1, r4
3:      bne     4f
        addqd   1, r4
        cmpd    r4, r0
        bne     1b
4:      adjspd  r3
        seqd    tos
        movd    8(r7), r0
        addr    12(r7)[r0:d], r7
        dispatch

# Minus ( x -- -x )
        handler minus
        negd    tos, tos
        bfs     minus_failure
        next

# Add ( x y -- x+y )
        handler add
        addd    tos, tos
        bfs     add_failure
        next

# Subtract ( x y -- x-y )
        handler subtract
        subd    tos, tos
        bfs     subtract_failure
        next

# Multiply ( x y -- x*y )
# MUL does not report overflow, so this forms the unsigned 64-bit product in r0 and r1.
        handler multiply
        movd    tos, r0
        meid    tos, r0
        cmpqd   0, r1
        bne     2f
        cmpqd   0, r0
        bgt     2f
1:      movd    r0, tos
        next
2:      movd    -4(sp), r3              # x and y again, to make the product signed
        movd    -8(sp), r2
        cmpqd   0, r3
        ble     3f
        subd    r2, r1
3:      cmpqd   0, r2
        ble     4f
        subd    r3, r1
4:      tbitb   31, r0                  # it fits if the high half only repeats the sign
        bfc     5f
        addqd   1, r1
5:      cmpqd   0, r1
        beq     1b
        br      multiply_failure

# Divide ( x y -- x div y ). Only y = -1 can overflow; y = 0 traps.
        handler divide
        movd    tos, r2
        cmpqd   -1, r2
        beq     1f
        quod    r2, tos
        next
1:      negd    tos, tos
        bfs     divide_failure
        next

# Modulo ( x y -- x mod y )
        handler modulo
        movd    tos, r2
        cmpqd   0, r2
        bgt     modulo_failure
        modd    r2, tos
        next

# MinusReal ( x -- -x ); AddReal and the others ( x y -- result ). The FPU traps on failure.
        .macro  real_operation name, instruction
        handler \name\()_real
        \instruction tos, tos
        next
        .endm

        real_operation minus, negl
        real_operation add, addl
        real_operation subtract, subl
        real_operation multiply, mull
        real_operation divide, divl

# And ( x y -- x and y )
        handler and
        andd    tos, tos
        next

# Or ( x y -- x or y )
        handler or
        ord     tos, tos
        next

# Not ( x -- not x )
        handler not
        notd    tos, tos
        next

# ToReal ( integer -- real )
        handler to_real
        movdl   tos, tos
        next

# ToInteger ( real -- integer )
        handler to_integer
        roundld tos, tos
        next

# Range upper lower ( value -- value )
        handler range
        checkd  r0, 4(r7), 0(sp)
        bfs     range_failure
        next

# Jump distance ( -- )
        handler jump
        addd    4(r7), r7
        dispatch

# JumpFalse distance ( boolean -- )
        handler jump_false
        cmpqd   0, tos
        beq     op_jump
        next
