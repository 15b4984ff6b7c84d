# Prints each section's name and its cycles in hex. Seed 2. See ../README.md.
    .option norelax
    .globl _start
_start:
    la s0, data; la s4, vectors + 1; csrw mtvec, s4
    li s2, 0x0200bff8; li s3, 0x02004000; li s5, 0x80
    li t0, -1; sw t0, 0(s3); sw zero, 4(s3); csrs mie, s5; csrsi mstatus, 8
    li a0, 2053067961
    li a1, 1853513164
    li a2, 2035444029
    li a3, 1823332324
    li a4, 121443151
    li a5, 196676841
    li t3, 182261230
    li t4, 775365019

    li s6, 5; lw s1, 0(s2)
alu:
    addi a4, a4, 34
    srli a4, t3, 4
    addi a2, a2, -18
    srli t4, t3, 4
    xor t4, t4, a5
    addi a2, a2, -2
    srli a5, a3, 1
    xor a4, a3, a0
    xor a1, a1, a0
    lui a0, 658251
    xori a4, t4, 1130
    xori t4, a0, 918
    xor a5, a5, a4
    lui a4, 960913
    addi s6, s6, -1; bnez s6, alu
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "alu,"; .text

    li s6, 5; lw s1, 0(s2)
memory:
    sw a3, 56(s0)
    lbu a1, 28(s0)
    srli a4, t3, 2
    sw a1, 12(s0)
    sw a3, 12(s0)
    lw t4, 56(s0)
    srli t3, a0, 4
    lw t4, 44(s0)
    lw a5, 36(s0)
    xori a4, a4, 407
    xori t4, a0, 764
    lw a5, 48(s0)
    addi a2, a2, -8
    addi a3, a3, -35
    addi s6, s6, -1; bnez s6, memory
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "memory,"; .text

    li s6, 5; lw s1, 0(s2)
misaligned:
    addi t4, t4, -3
    add a1, a1, a1
    sw a4, 24(s0)
    lh t4, 11(s0)
    xor a1, t3, a1
    lui a3, 401869
    sh a0, 30(s0)
    srli t3, a1, 2
    sh t3, 56(s0)
    lh t4, 33(s0)
    srli a2, a3, 1
    lh a3, 31(s0)
    lw t3, 30(s0)
    lui a2, 877859
    addi s6, s6, -1; bnez s6, misaligned
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "misaligned,"; .text

    li s6, 5; lw s1, 0(s2)
multiply:
    mulhsu t4, a5, t4
    xori t4, t3, 523
    srli t4, a0, 3
    addi t4, t4, -23
    add a5, a5, a4
    xori a0, a4, 126
    addi a3, a3, 2
    lui a2, 198754
    lui a2, 847767
    xor a4, t3, a4
    add a5, a5, t4
    mulh a2, a5, a1
    xor a0, a3, t3
    addi a1, a1, -8
    addi s6, s6, -1; bnez s6, multiply
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "multiply,"; .text

    li s6, 5; lw s1, 0(s2)
divide:
    divu a3, a0, a5
    srli a0, a4, 2
    rem t3, a3, a0
    xori t4, t4, 2026
    addi t4, t4, 35
    add a0, a0, a4
    srli t4, a0, 2
    div a3, a0, zero
    xori a3, a2, 1107
    div a3, t3, a5
    xor a2, a2, a3
    xori a2, a1, 969
    add a3, a3, t3
    div a4, t4, zero
    addi s6, s6, -1; bnez s6, divide
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "divide,"; .text

    li s6, 5; lw s1, 0(s2)
branch:
    bne a3, a2, 1f; addi a0, a0, 29; addi a3, a3, 26; 1:
    bne a4, a0, 1f; xori t3, a3, 881; 1:
    xori a5, a3, 1190
    xor a4, a2, a5
    xori a1, a0, 654
    bgeu t4, a0, 1f; addi a2, a2, 37; lui a1, 648327; 1:
    srli t3, a3, 2
    xor t3, t4, t3
    blt a1, zero, 1f; ; 1:
    bgeu t3, t3, 1f; lui a4, 770218; 1:
    bgeu a0, a0, 1f; lui a0, 151895; addi a4, a4, 15; lui t4, 833634; 1:
    srli t4, a0, 3
    bne a1, zero, 1f; add t3, t3, t3; srli a0, a1, 2; srli a3, a3, 1; 1:
    srli t3, a5, 1
    addi s6, s6, -1; bnez s6, branch
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "branch,"; .text

    li s6, 5; lw s1, 0(s2)
jump:
    jal leaf
    srli a4, a3, 5
    jal leaf
    addi a5, a5, -14
    add a5, a5, t3
    jal leaf
    xor a4, a3, a5
    jal leaf
    j 1f; lui a2, 816647; 1:
    jal leaf
    xor a0, a1, t3
    j 1f; xor t4, a2, a3; lui a2, 529134; 1:
    xor a2, a3, a4
    j 1f; ; 1:
    addi s6, s6, -1; bnez s6, jump
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "jump,"; .text

    li s6, 5; lw s1, 0(s2)
fence:
    add t3, t3, a5
    fence.i
    fence.i
    fence
    fence
    xori a1, a0, 1708
    srli a2, a3, 3
    fence
    fence
    fence.i
    fence
    fence.i
    add t4, t4, a1
    lui a5, 977602
    addi s6, s6, -1; bnez s6, fence
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "fence,"; .text

    li s6, 5; lw s1, 0(s2)
csr:
    csrs mie, s5
    xori t3, a0, 1412
    csrw mscratch, t3
    csrw mtvec, s4
    csrw mtvec, s4
    srli t4, t3, 3
    srli t3, t4, 1
    srli a4, a3, 4
    csrr zero, mip
    add t4, t4, a2
    addi a4, a4, -12
    addi a4, a4, 25
    lui a0, 1021387
    lui a4, 401588
    addi s6, s6, -1; bnez s6, csr
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "csr,"; .text

    li s6, 5; lw s1, 0(s2)
trap:
    xor a2, a4, a1
    ecall
    srli a3, a3, 1
    ecall
    .word 0xffffffff
    xor a1, a0, a5
    ecall
    xor a0, a1, a3
    ecall
    lw zero, -16(zero)
    lw zero, -16(zero)
    .word 0xffffffff
    xori a1, a5, 1008
    addi a0, a0, 7
    addi s6, s6, -1; bnez s6, trap
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "trap,"; .text

    li s6, 5; lw s1, 0(s2)
sleep:
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 17; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 21; sw t0, 0(s3); wfi; csrsi mstatus, 8
    xor a4, t3, a1
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 16; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 21; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 17; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 6; sw t0, 0(s3); wfi; csrsi mstatus, 8
    xori a3, a3, 214
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 9; sw t0, 0(s3); wfi; csrsi mstatus, 8
    xori t4, a1, 425
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 8; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 4; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 2; sw t0, 0(s3); wfi; csrsi mstatus, 8
    csrci mstatus, 8; lw t0, 0(s2); addi t0, t0, 14; sw t0, 0(s3); wfi; csrsi mstatus, 8
    addi s6, s6, -1; bnez s6, sleep
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "sleep,"; .text

    li s6, 5; lw s1, 0(s2)
wake:
    lw t0, 0(s2); addi t0, t0, 19; sw t0, 0(s3); wfi
    srli a0, a4, 5
    add a1, a1, a2
    xor t4, a0, a3
    lw t0, 0(s2); addi t0, t0, 19; sw t0, 0(s3); wfi
    xori t4, t3, 449
    lui a1, 760942
    lw t0, 0(s2); addi t0, t0, 23; sw t0, 0(s3); wfi
    lui a0, 791139
    lw t0, 0(s2); addi t0, t0, 13; sw t0, 0(s3); wfi
    lw t0, 0(s2); addi t0, t0, 6; sw t0, 0(s3); wfi
    lui a2, 864866
    addi a2, a2, -30
    lw t0, 0(s2); addi t0, t0, 6; sw t0, 0(s3); wfi
    addi s6, s6, -1; bnez s6, wake
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "wake,"; .text

    li s6, 5; lw s1, 0(s2)
mixed:
    add a3, a3, a4
    addi a4, a4, -28
    ecall
    bne a1, zero, 1f; xor a0, a0, a4; 1:
    lh a5, 3(s0)
    mulhsu a0, a3, a5
    srli a0, a5, 2
    mul a4, a4, a5
    fence.i
    fence
    bne a0, a0, 1f; ; 1:
    jal leaf
    jal leaf
    remu a3, t3, zero
    remu t3, a4, a0
    divu a4, a0, a3
    xor a3, a5, a4
    xori a0, t3, 636
    xori t3, t4, 1941
    jal leaf
    csrw mscratch, a5
    mul a4, t4, t4
    fence.i
    divu t4, t4, a0
    jal leaf
    sh a2, 38(s0)
    .word 0xffffffff
    j 1f; add a2, a2, a0; add t4, t4, a3; 1:
    mulhu a3, t3, a3
    fence
    sw a1, 44(s0)
    blt a3, a5, 1f; srli a5, a1, 1; xor a2, a3, a3; srli a4, a1, 2; 1:
    bne t3, a5, 1f; ; 1:
    bgeu t4, t3, 1f; ; 1:
    sh t4, 60(s0)
    blt a2, a3, 1f; lui t3, 734796; xori a2, a1, 94; 1:
    csrsi mstatus, 8
    lw a0, 25(s0)
    j 1f; addi a2, a2, -26; 1:
    mulh a0, a2, a5
    xori a4, t4, 102
    csrr zero, mstatus
    blt t4, a0, 1f; add a1, a1, a3; addi a3, a3, 16; add a2, a2, a4; 1:
    div a3, a2, a5
    xor a5, a1, a4
    xor a4, a0, t3
    ecall
    mulhu a4, a5, a2
    lw zero, -16(zero)
    fence.i
    lbu a4, 24(s0)
    lw a5, 60(s0)
    csrw mepc, a5
    remu a0, a2, zero
    .word 0xffffffff
    bne a2, a4, 1f; addi a4, a4, -24; add t3, t3, a5; 1:
    xori t4, a4, 1931
    blt a2, a3, 1f; ; 1:
    sh t4, 54(s0)
    addi a3, a3, 35
    addi s6, s6, -1; bnez s6, mixed
    li t0, -1; sw t0, 0(s3); lw t0, 0(s2); sub s1, t0, s1
    la s7, 1f; jal report
    .data; 1: .asciz "mixed,"; .text

    li s6, 5; lw s1, 0(s2)
interrupts:
    addi a1, a1, -9
    csrw mepc, a0
    lw t0, 0(s2); addi t0, t0, 22; sw t0, 0(s3)
    csrsi mstatus, 8
    srli a3, a2, 4
    lw zero, -16(zero)
    lw t0, 0(s2); addi t0, t0, 25; sw t0, 0(s3)
    remu a4, a0, a4
    lw t0, 0(s2); addi t0, t0, 40; sw t0, 0(s3)
    srli a4, t4, 1
    csrr zero, mip
    csrw mtvec, s4
    lui a0, 299069
    srli a5, t4, 2
    add a3, a3, a1
    lw t0, 0(s2); addi t0, t0, 34; sw t0, 0(s3)
    ecall
    ecall
    fence.i
    ecall
    lbu a0, 44(s0)
    lw zero, -16(zero)
    lw t0, 0(s2); addi t0, t0, 35; sw t0, 0(s3)
    fence
    sh t4, 20(s0)
    jal leaf
    sw t3, 60(s0)
    xori a5, t3, 125
    lw t0, 0(s2); addi t0, t0, 16; sw t0, 0(s3)
    srli a3, a1, 2
    bgeu a4, t4, 1f; ; 1:
    mulhsu a5, a0, t4
    lw zero, -16(zero)
    csrw mepc, a3
    addi a2, a2, 28
    addi a4, a4, -13
    mulhu t3, a2, a5
    add a0, a0, a3
    lui a0, 713845
    fence.i
    csrw mscratch, t3
    lw t0, 0(s2); addi t0, t0, 23; sw t0, 0(s3)
    .word 0xffffffff
    lw t0, 0(s2); addi t0, t0, 35; sw t0, 0(s3)
    jal leaf
    mul a1, a3, t4
    bne a3, a2, 1f; add a0, a0, a5; xor a4, t4, a2; 1:
    lw t0, 0(s2); addi t0, t0, 36; sw t0, 0(s3)
    lh a2, 53(s0)
    lh t3, 49(s0)
    csrw mscratch, a1
    lw t0, 0(s2); addi t0, t0, 17; sw t0, 0(s3)
    lw t0, 0(s2); addi t0, t0, 33; sw t0, 0(s3)
    sw a1, 45(s0)
    csrsi mstatus, 8
    csrs mie, s5
    lw t0, 0(s2); addi t0, t0, 12; sw t0, 0(s3)
    lw zero, -16(zero)
    srli a4, a0, 3
    srli a0, a5, 1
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
