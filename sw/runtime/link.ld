/* One image at the start of the RAM. The heap follows it, and the stack comes down from the top. */
OUTPUT_ARCH(riscv)
ENTRY(_start)
EXTERN(_exit) /* brings in libc_support.c before the C library asks for it */

PHDRS {
  code PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
  tls PT_TLS;
}

SECTIONS {
  . = DEFINED(__ram_base) ? __ram_base : 0x80000000;
  .text : {
    KEEP(*(.text.start))
    *(.text .text.*)
    KEEP(*(.arguments))
    *(.arguments.split)
  } :code
  .rodata : {
    *(.rodata .rodata.* .srodata .srodata.*)
    . = ALIGN(4);
    KEEP(*(.pointer_alignment)) /* an empty section of RV64's startup code */
    __preinit_array_start = .;
    KEEP(*(.preinit_array))
    __preinit_array_end = .;
    __init_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) .init_array))
    __init_array_end = .;
    __fini_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) .fini_array))
    __fini_array_end = .;
  } :code

  .data : ALIGN(16) {
    *(.data .data.*)
    __global_pointer$ = . + 0x800;
    *(.sdata .sdata.*)
    . = ALIGN(16);
  } :data

  /* The C library keeps errno here. There is one thread, which uses the template in place. */
  .tdata : { *(.tdata .tdata.*) } :data :tls
  .tbss : { *(.tbss .tbss.* .tcommon) } :data :tls
  __tls_base = SIZEOF(.tdata) != 0 ? ADDR(.tdata) : ADDR(.tbss);

  /* The linker gives .tbss no room of its own. */
  .bss (ADDR(.tbss) + SIZEOF(.tbss) + 15) & ~15 : {
    __bss_start = .;
    *(.sbss .sbss.* .bss .bss.* COMMON)
    . = ALIGN(16);
    __bss_end = .;
    __heap_start = .;
  } :data

  /DISCARD/ : { *(.eh_frame .eh_frame_hdr .note .note.*) }
}
