# Prints each section's name and its cycles in hex. Seed 1. See ../README.md.
    .option norelax
    .globl _start
_start:
    la s0, data; la s4, vectors + 1; csrw mtvec, s4
    li s2, 0x0200bff8; li s3, 0x02004000; li s5, 0x80
    li t0, -1; sw t0, 0(s3); sw zero, 4(s3); csrs mie, s5; csrsi mstatus, 8
    li a0, 288545018
    li a1, 1222356005
    li a2, 1819850095
    li a3, 1722851096
    li a4, 1640193506
    li a5, 135520872
    li t3, 547756574
    li t4, 253228484

    li s6, 5; lw s1, 0(s2)
alu:
    add t4, t4, t4
    xor a4, a1, a5
    xori a0, a3, 708
    xori a0, a4, 248
    lui a4, 434440
    xori a5, a1, 1595
    xor t4, t4, a0
    lui a3, 638525
    xor t3, a3, t3
    xor t4, t3, a5
    addi a1, a1, -30
    lui a2, 679690
    xor t4, t4, t4
    lui a1, 37043
    addi s6, s6, -1; bnez s6, alu
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "alu,"; .text

    li s6, 5; lw s1, 0(s2)
memory:
    sh t3, 28(s0)
    xor a3, t3, a5
    lbu a1, 8(s0)
    xor a4, t3, a4
    xori a2, a1, 422
    sh a4, 60(s0)
    lbu t3, 36(s0)
    sw a3, 40(s0)
    lbu t3, 24(s0)
    xor a1, a5, t4
    sw a4, 40(s0)
    srli a5, t4, 2
    lbu a0, 52(s0)
    sh a2, 16(s0)
    addi s6, s6, -1; bnez s6, memory
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "memory,"; .text

    li s6, 5; lw s1, 0(s2)
misaligned:
    addi a1, a1, 32
    sh a4, 6(s0)
    lh a0, 39(s0)
    lw t3, 7(s0)
    sw a3, 50(s0)
    xori a2, a2, 1524
    addi a4, a4, -14
    xori t4, a1, 1871
    lh a3, 50(s0)
    addi a5, a5, -1
    sh a1, 41(s0)
    add a3, a3, t3
    sw a3, 1(s0)
    sh a1, 17(s0)
    addi s6, s6, -1; bnez s6, misaligned
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "misaligned,"; .text

    li s6, 5; lw s1, 0(s2)
multiply:
    mul a0, a0, a4
    xor t4, a2, a1
    mulh a4, a1, a4
    mul a2, a0, a5
    mul a4, t3, a2
    mul a4, a1, t4
    lui a4, 25595
    srli a0, a4, 3
    lui a2, 936416
    srli a3, t3, 3
    srli a3, a4, 3
    xor a2, a1, a1
    mulhu t3, a5, t3
    mulhsu a0, a1, a4
    addi s6, s6, -1; bnez s6, multiply
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "multiply,"; .text

    li s6, 5; lw s1, 0(s2)
divide:
    rem a1, a2, zero
    remu a3, t3, t3
    srli a2, a3, 1
    srli a1, a3, 5
    div a3, a4, a3
    rem a2, a3, a4
    xori a4, t3, 1753
    rem a1, a0, a1
    rem a2, a1, zero
    srli a4, t4, 3
    srli a5, a0, 3
    remu t3, a4, a2
    srli a3, t3, 3
    remu a3, a4, zero
    addi s6, s6, -1; bnez s6, divide
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "divide,"; .text

    li s6, 5; lw s1, 0(s2)
branch:
    bgeu a2, t3, 1f; addi a2, a2, -7; add t4, t4, a2; 1:
    xor a0, a2, a1
    bgeu a4, a1, 1f; ; 1:
    xori t4, a4, 729
    bgeu a4, a5, 1f; add a4, a4, a3; 1:
    bne t4, a2, 1f; lui t4, 121464; xor a3, a1, a1; 1:
    blt a0, a3, 1f; ; 1:
    xori t4, a2, 196
    lui t3, 473639
    xori a5, a0, 32
    srli a3, a2, 5
    xor a4, a1, t4
    bgeu a1, t3, 1f; ; 1:
    blt t4, a2, 1f; add a3, a3, t4; lui a2, 444722; 1:
    addi s6, s6, -1; bnez s6, branch
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "branch,"; .text

    li s6, 5; lw s1, 0(s2)
jump:
    j 1f; add a1, a1, a4; xori a0, a5, 83; 1:
    xori t4, a5, 176
    j 1f; srli a5, t3, 2; srli a3, a2, 4; 1:
    srli a2, t3, 3
    jal leaf
    xor t3, a5, a5
    add a5, a5, a5
    jal leaf
    j 1f; ; 1:
    addi a3, a3, 12
    jal leaf
    xor a3, t4, a3
    srli a1, t4, 1
    addi a0, a0, -16
    addi s6, s6, -1; bnez s6, jump
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "jump,"; .text

    li s6, 5; lw s1, 0(s2)
fence:
    srli a4, t4, 5
    fence.i
    fence.i
    fence.i
    addi t3, t3, -29
    xor a5, t4, a1
    addi a5, a5, -7
    lui a3, 240364
    fence
    add a2, a2, t4
    fence.i
    xor a0, t3, a1
    fence.i
    fence.i
    addi s6, s6, -1; bnez s6, fence
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "fence,"; .text

    li s6, 5; lw s1, 0(s2)
csr:
    addi t4, t4, -27
    srli a4, a5, 3
    xor a4, a3, a4
    xor a0, t3, a4
    add a5, a5, t4
    addi a2, a2, 21
    csrs mie, s5
    csrsi mstatus, 8
    lui a0, 630340
    addi a0, a0, -23
    csrw mepc, a4
    csrr zero, mcause
    csrs mie, s5
    csrr zero, mstatus
    addi s6, s6, -1; bnez s6, csr
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "csr,"; .text

    li s6, 5; lw s1, 0(s2)
trap:
    srli a1, t4, 5
    xori a4, a1, 359
    lui a0, 72431
    addi a0, a0, -21
    lui a4, 309637
    lw zero, -16(zero)
    lw zero, -16(zero)
    .word 0xffffffff
    .word 0xffffffff
    .word 0xffffffff
    add a4, a4, a5
    ecall
    lw zero, -16(zero)
    lw zero, -16(zero)
    addi s6, s6, -1; bnez s6, trap
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "trap,"; .text

    li s6, 5; lw s1, 0(s2)
sleep:
    add a4, a4, a5
    addi t3, t3, 38
    lui a3, 794271
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 20; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 17; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 14; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 14; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 5; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 12; sw t0, 0(s3); wfi; csrsi mstatus, 8
    add a3, a3, t4
    xor a4, a2, a0
    xori t3, a1, 1940
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 19; sw t0, 0(s3); wfi; csrsi mstatus, 8
    srli a0, a3, 1
    addi s6, s6, -1; bnez s6, sleep
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "sleep,"; .text

    li s6, 5; lw s1, 0(s2)
wake:
    lw t0, 0(s2); addi t0, t0, 11; sw t0, 0(s3); wfi
    xori a0, a3, 1435
    lw t0, 0(s2); addi t0, t0, 24; sw t0, 0(s3); wfi
    lw t0, 0(s2); addi t0, t0, 18; sw t0, 0(s3); wfi
    lw t0, 0(s2); addi t0, t0, 23; sw t0, 0(s3); wfi
    lw t0, 0(s2); addi t0, t0, 21; sw t0, 0(s3); wfi
    lw t0, 0(s2); addi t0, t0, 22; sw t0, 0(s3); wfi
    lw t0, 0(s2); addi t0, t0, 6; sw t0, 0(s3); wfi
    lw t0, 0(s2); addi t0, t0, 15; sw t0, 0(s3); wfi
    xori a4, a5, 1579
    lw t0, 0(s2); addi t0, t0, 18; sw t0, 0(s3); wfi
    lui a3, 818478
    lw t0, 0(s2); addi t0, t0, 17; sw t0, 0(s3); wfi
    xor a2, a4, a4
    addi s6, s6, -1; bnez s6, wake
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "wake,"; .text

    li s6, 5; lw s1, 0(s2)
mixed:
    divu a3, a1, zero
    csrs mie, s5
    mulhsu a2, t4, t3
    blt a1, a1, 1f; add a0, a0, a0; 1:
    mulhu a2, a4, a3
    add t3, t3, a5
    csrr zero, mcause
    div a5, t4, a4
    ecall
    srli a5, a3, 2
    j 1f; ; 1:
    jal leaf
    xor a2, t3, a4
    lw t4, 48(s0)
    xori t4, a1, 158
    mul a3, t3, a5
    mul a5, a1, a5
    add t4, t4, a0
    j 1f; lui t3, 617279; add a5, a5, a2; 1:
    xori a0, a0, 1306
    srli a1, a3, 2
    lw t3, 20(s0)
    csrw mepc, a5
    .word 0xffffffff
    xor a1, a4, t3
    remu a1, a2, a4
    csrw mscratch, a4
    lbu t4, 4(s0)
    bne a4, a3, 1f; ; 1:
    csrw mtvec, s4
    lw t4, 52(s0)
    bne a0, a0, 1f; srli t3, a1, 5; srli a1, t4, 3; 1:
    bgeu a3, a0, 1f; ; 1:
    fence
    lh a0, 0(s0)
    mul a2, a0, a3
    mulhu a4, a3, t4
    csrs mie, s5
    sw a2, 24(s0)
    srli a4, a1, 5
    jal leaf
    div a0, t4, t4
    blt t4, a3, 1f; srli a5, a0, 3; add a0, a0, a4; lui a5, 28529; 1:
    bne a2, zero, 1f; xor a4, t3, t3; lui a0, 779946; 1:
    blt a4, t4, 1f; srli a2, t4, 3; srli a1, a1, 4; add a3, a3, a4; 1:
    sw a0, 4(s0)
    j 1f; ; 1:
    addi a0, a0, -38
    rem a3, a2, a3
    j 1f; ; 1:
    csrw mepc, a0
    bgeu a1, a0, 1f; addi a1, a1, -18; 1:
    blt a1, t4, 1f; xor a3, a4, a5; 1:
    lw a3, 4(s0)
    bne a1, a1, 1f; addi a4, a4, -36; 1:
    fence.i
    add t3, t3, a1
    mul t3, a4, a4
    bgeu t3, t4, 1f; addi a5, a5, 25; srli a2, a2, 1; 1:
    divu a5, a5, a2
    addi s6, s6, -1; bnez s6, mixed
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "mixed,"; .text

    li s6, 5; lw s1, 0(s2)
interrupts:
    csrsi mstatus, 8
    rem t4, a1, a2
    lw t0, 0(s2); addi t0, t0, 12; sw t0, 0(s3)
    bgeu a0, a0, 1f; addi a5, a5, 3; 1:
    j 1f; ; 1:
    .word 0xffffffff
    lw t0, 0(s2); addi t0, t0, 23; sw t0, 0(s3)
    lw t0, 0(s2); addi t0, t0, 11; sw t0, 0(s3)
    fence.i
    addi a3, a3, 7
    xor t4, a2, a5
    divu a3, a0, a2
    lui a5, 462685
    j 1f; srli a2, a0, 3; srli a5, a4, 5; 1:
    addi a5, a5, -32
    csrsi mstatus, 8
    lui a4, 373778
    lui a4, 547711
    jal leaf
    lw t0, 0(s2); addi t0, t0, 20; sw t0, 0(s3)
    blt t4, a0, 1f; xor a5, t4, t4; xor a3, t4, a1; 1:
    ecall
    xor t4, a4, a2
    srli a5, t4, 4
    xori a5, a1, 1103
    bgeu t4, zero, 1f; ; 1:
    jal leaf
    rem a2, a5, a2
    jal leaf
    csrsi mstatus, 8
    xor a4, t3, a5
    xori a1, a5, 1483
    lw t0, 0(s2); addi t0, t0, 39; sw t0, 0(s3)
    lw t0, 0(s2); addi t0, t0, 21; sw t0, 0(s3)
    blt a3, a3, 1f; ; 1:
    lw t0, 0(s2); addi t0, t0, 11; sw t0, 0(s3)
    lw t0, 0(s2); addi t0, t0, 34; sw t0, 0(s3)
    lui a5, 416747
    lw t0, 0(s2); addi t0, t0, 19; sw t0, 0(s3)
    xori t3, a5, 788
    xori a5, a2, 1544
    lw t0, 0(s2); addi t0, t0, 25; sw t0, 0(s3)
    jal leaf
    div a5, a2, a3
    fence.i
    lui a0, 293651
    lw t0, 0(s2); addi t0, t0, 12; sw t0, 0(s3)
    lw t0, 0(s2); addi t0, t0, 38; sw t0, 0(s3)
    add t4, t4, a3
    mul t3, a5, a1
    addi t4, t4, 7
    jal leaf
    mul a2, a0, a0
    add a4, a4, t3
    xor a2, a0, a5
    srli a5, a0, 4
    srli a1, t3, 2
    lw t0, 0(s2); addi t0, t0, 38; sw t0, 0(s3)
    lw t0, 0(s2); addi t0, t0, 36; sw t0, 0(s3)
    mul a3, a5, a1
    addi s6, s6, -1; bnez s6, interrupts
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "interrupts,"; .text

    li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)
1:  j 1b
leaf:
    addi a0, a0, 3; ret
report:
    li t0, 0x10000000; li t2, 8
1:  lbu t1, 0(s7); beqz t1, 2f; sb t1, 0(t0); addi s7, s7, 1; j 1b
2:  srli t1, s1, 28; slli s1, s1, 4; la s7, digits; add s7, s7, t1; lbu t1, 0(s7); sb t1, 0(t0)
    addi t2, t2, -1; bnez t2, 2b
    li t1, 10; sb t1, 0(t0); ret
on_exception:
    csrr t5, mepc; addi t5, t5, 4; csrw mepc, t5; mret
on_timer:
    li t6, -1; sw t6, 0(s3); mret
    .balign 256
    .option norvc
vectors:
    .rept 7; j on_exception; .endr
    j on_timer
    .data
digits: .ascii "0123456789abcdef"
    .balign 4
data: .fill 16, 4, 0x1234567
