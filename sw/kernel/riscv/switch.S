# Switches between the kernel and a task. A context has the pc in the place of x0, then x1 to x31,
# and then the kernel's sp.

#include "riscv/assembly.h"

    .text
    .globl arch_enter_task
    .type arch_enter_task, @function
arch_enter_task:            # a0: the context. Returns when the task traps.
    addi sp, sp, -16 * REGISTER_BYTES
    .set place, 0
    .irp saved, ra, gp, tp, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11
    STORE_REGISTER \saved, place(sp)
    .set place, place + REGISTER_BYTES
    .endr
    STORE_REGISTER sp, 32 * REGISTER_BYTES(a0)
    csrw mscratch, a0
    lla t0, leave_task
    csrw mtvec, t0
    li t0, 0x1800           # MPP: user mode
    csrc mstatus, t0
    LOAD_REGISTER t0, 0(a0)
    csrw mepc, t0
    .irp number, 1,2,3,4,5,6,7,8,9,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31,10
    LOAD_REGISTER x\number, REGISTER_BYTES * \number(a0)
    .endr
    mret

    .balign 4
leave_task:
    csrrw a0, mscratch, a0
    .irp number, 1,2,3,4,5,6,7,8,9,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    STORE_REGISTER x\number, REGISTER_BYTES * \number(a0)
    .endr
    csrr t0, mscratch
    STORE_REGISTER t0, 10 * REGISTER_BYTES(a0)
    csrr t0, mepc
    STORE_REGISTER t0, 0(a0)
    csrw mtvec, zero        # so that the simulator reports a trap of the kernel itself
    LOAD_REGISTER sp, 32 * REGISTER_BYTES(a0)
    .set place, 0
    .irp saved, ra, gp, tp, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11
    LOAD_REGISTER \saved, place(sp)
    .set place, place + REGISTER_BYTES
    .endr
    addi sp, sp, 16 * REGISTER_BYTES
    ret
    .size arch_enter_task, . - arch_enter_task

    .globl arch_move_stack
    .type arch_move_stack, @function
arch_move_stack:            # a0: its top, a1: the function that goes on
    mv sp, a0
    jr a1
    .size arch_move_stack, . - arch_move_stack

#ifdef __riscv_flen
    .globl arch_save_floats
    .type arch_save_floats, @function
arch_save_floats:           # a0: 8 bytes for each register, and then for fcsr
    .irp number, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    STORE_FLOAT f\number, 8 * \number(a0)
    .endr
    frcsr t0
    sw t0, 256(a0)
    ret
    .size arch_save_floats, . - arch_save_floats

    .globl arch_load_floats
    .type arch_load_floats, @function
arch_load_floats:
    .irp number, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    LOAD_FLOAT f\number, 8 * \number(a0)
    .endr
    lw t0, 256(a0)
    fscsr t0
    ret
    .size arch_load_floats, . - arch_load_floats
#endif
