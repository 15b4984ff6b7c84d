# Clears the variables, puts the stack at the top of whatever RAM the PE has, and calls main.

    .section .text.start, "ax"
    .globl _start
    .type _start, @function
_start:
    la $t0, __bss_start
    la $t1, __heap_start
    b 2f
1:  sw $zero, 0($t0)
    addiu $t0, $t0, 4
2:  bne $t0, $t1, 1b
    lw $t0, 0x40000018      # NI_RAM_BYTES
    la $sp, __ram_base - 16
    addu $sp, $sp, $t0
    jal __libc_init_array
    move $a0, $zero
    la $a1, no_arguments
    jal main
    move $a0, $v0
    j exit
    .size _start, . - _start

    .section .rodata
    .balign 4
no_arguments:
    .word 0
