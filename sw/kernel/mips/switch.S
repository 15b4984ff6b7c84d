# Switches between the kernel and a task. A context has the pc in the place of $0, hi and lo in
# those of k0 and k1, and after $31 the kernel's sp.

    .set noat
    .text
    .globl arch_enter_task
    .type arch_enter_task, @function
arch_enter_task:            # a0: the context. Returns when the task traps.
    addiu $sp, $sp, -64
    .irp number, 16,17,18,19,20,21,22,23,28,30,31
    sw $\number, 4 * (\number - 16)($sp)
    .endr
    sw $sp, 128($a0)
    lui $t0, %hi(running_context)
    sw $a0, %lo(running_context)($t0)
    la $t0, leave_task
    mtc0 $t0, $16
    mfc0 $t0, $12
    ori $t0, $t0, 0xc       # rfe goes to user mode, with interrupts on
    mtc0 $t0, $12
    lw $t0, 104($a0)
    lw $t1, 108($a0)
    mthi $t0
    mtlo $t1
    lw $k0, 0($a0)
    .irp number, 1,2,3,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,28,29,30,31,4
    lw $\number, 4 * \number($a0)
    .endr
    .set noreorder
    jr $k0
    rfe
    .set reorder

leave_task:
    lui $k0, %hi(running_context)
    lw $k0, %lo(running_context)($k0)
    .irp number, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,28,29,30,31
    sw $\number, 4 * \number($k0)
    .endr
    mfc0 $t0, $14
    mfhi $t1
    mflo $t2
    sw $t0, 0($k0)
    sw $t1, 104($k0)
    sw $t2, 108($k0)
    mtc0 $zero, $16         # so that the simulator reports a trap of the kernel itself
    lw $sp, 128($k0)
    .irp number, 16,17,18,19,20,21,22,23,28,30,31
    lw $\number, 4 * (\number - 16)($sp)
    .endr
    addiu $sp, $sp, 64
    jr $ra
    .size arch_enter_task, . - arch_enter_task

    .globl arch_move_stack
    .type arch_move_stack, @function
arch_move_stack:            # a0: its top, a1: the function that goes on
    addiu $sp, $a0, -16
    jr $a1
    .size arch_move_stack, . - arch_move_stack

    .bss
    .balign 4
running_context:
    .space 4
