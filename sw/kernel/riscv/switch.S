# Switches between the kernel and a task. A context has the pc in the place of x0, then x1 to x31,
# and then the kernel's sp.

    .text
    .globl arch_enter_task
    .type arch_enter_task, @function
arch_enter_task:            # a0: the context. Returns when the task traps.
    addi sp, sp, -64
    .set place, 0
    .irp saved, ra, gp, tp, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11
    sw \saved, place(sp)
    .set place, place + 4
    .endr
    sw sp, 128(a0)
    csrw mscratch, a0
    lla t0, leave_task
    csrw mtvec, t0
    li t0, 0x1800           # MPP: user mode
    csrc mstatus, t0
    lw t0, 0(a0)
    csrw mepc, t0
    .irp number, 1,2,3,4,5,6,7,8,9,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31,10
    lw x\number, 4 * \number(a0)
    .endr
    mret

    .balign 4
leave_task:
    csrrw a0, mscratch, a0
    .irp number, 1,2,3,4,5,6,7,8,9,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    sw x\number, 4 * \number(a0)
    .endr
    csrr t0, mscratch
    sw t0, 40(a0)
    csrr t0, mepc
    sw t0, 0(a0)
    csrw mtvec, zero        # so that the simulator reports a trap of the kernel itself
    lw sp, 128(a0)
    .set place, 0
    .irp saved, ra, gp, tp, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11
    lw \saved, place(sp)
    .set place, place + 4
    .endr
    addi sp, sp, 64
    ret
    .size arch_enter_task, . - arch_enter_task

    .globl arch_move_stack
    .type arch_move_stack, @function
arch_move_stack:            # a0: its top, a1: the function that goes on
    mv sp, a0
    jr a1
    .size arch_move_stack, . - arch_move_stack
