/* The linker takes this file only for a program that does not define __ram_base itself. */
__asm__(".globl __ram_base\n.set __ram_base, 0x80000000");
