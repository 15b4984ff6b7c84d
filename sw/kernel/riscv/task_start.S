# A task's first instructions, and its way into the kernel. The kernel has set sp and a0.

    .section .text.start, "ax"
    .globl _start
    .type _start, @function
_start:
    .option push
    .option norelax
    lla gp, __global_pointer$
    .option pop
    lla tp, __tls_base
    tail task_start
    .size _start, . - _start

    .text
    .globl kernel_call
    .type kernel_call, @function
kernel_call:
    ecall
    ret
    .size kernel_call, . - kernel_call

#if __riscv_xlen == 64
    .section .pointer_alignment, "a"
    .balign 8
#endif
