# Serves the external interrupt. Any other trap removes the handler and happens again, so that the
# simulator reports it.

    .set noat
    .text
    .globl noc_trap_entry
    .type noc_trap_entry, @function
noc_trap_entry:
    mfc0 $k0, $13
    andi $k0, $k0, 0x7c
    beqz $k0, 1f
    mtc0 $zero, $16
    b 2f

1:  addiu $sp, $sp, -144
    .irp number, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,24,25,31
    sw $\number, 16 + 4 * \number($sp)
    .endr
    mfhi $t0
    mflo $t1
    sw $t0, 80($sp)
    sw $t1, 84($sp)
    jal machine_on_external_interrupt
    lw $t0, 80($sp)
    lw $t1, 84($sp)
    mthi $t0
    mtlo $t1
    .irp number, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,24,25,31
    lw $\number, 16 + 4 * \number($sp)
    .endr
    addiu $sp, $sp, 144

2:  mfc0 $k0, $14
    .set noreorder
    nop
    jr $k0
    rfe
    .size noc_trap_entry, . - noc_trap_entry
