# Sets up the registers, with the stack at the top of whatever RAM the PE has, and calls main.

    .macro set_up
    .option push
    .option norelax
    la gp, __global_pointer$
    .option pop
    la tp, __tls_base
    li t0, 0x40000000
#if __riscv_xlen == 64
    lwu t0, 0x18(t0)        # NI_RAM_BYTES
    ld sp, ram_base
#else
    lw t0, 0x18(t0)         # NI_RAM_BYTES
    lui sp, %hi(__ram_base)
#endif
    add sp, sp, t0
#ifdef __riscv_flen
    li t0, 0x2000           # FS: initial, which switches the FPU on
    csrs mstatus, t0
#endif

    la t0, __bss_start
    la t1, __bss_end
1:  bgeu t0, t1, 2f
    sw zero, 0(t0)
    addi t0, t0, 4
    j 1b

2:  call __libc_init_array
    .endm

    .section .text.start, "ax"
    .globl _start
    .type _start, @function
_start:
    set_up
    li a0, 0
    la a1, no_arguments
    call main
    tail exit
    .size _start, . - _start

# nocvp starts here if the PE has arguments, so that a run without them spends no cycle on asking.
    .section .arguments, "ax"
    .globl _start_with_arguments
    .type _start_with_arguments, @function
_start_with_arguments:
    set_up
    call machine_run_with_arguments
    .size _start_with_arguments, . - _start_with_arguments

    .section .rodata
#if __riscv_xlen == 64
    .balign 8
ram_base:
    .dword __ram_base
no_arguments:
    .dword 0
#else
    .balign 4
no_arguments:
    .word 0
#endif

#if __riscv_xlen == 64
    .section .pointer_alignment, "a"
    .balign 8
#endif
