/* One image at the start of the RAM. The heap follows it, and the stack comes down from the top. */
OUTPUT_ARCH(mips)
ENTRY(_start)
EXTERN(_exit)

PHDRS {
  code PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
}

SECTIONS {
  . = DEFINED(__ram_base) ? __ram_base : 0x80000000;
  .text : { KEEP(*(.text.start)) *(.text .text.*) } :code
  .rodata : ALIGN(4) {
    __init_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) .init_array .ctors))
    __init_array_end = .;
    *(.rodata .rodata.*)
  } :code
  .data : ALIGN(16) { *(.data .data.* .sdata .sdata.*) } :data
  .bss : ALIGN(4) { __bss_start = .; *(.sbss .sbss.* .bss .bss.* COMMON) . = ALIGN(16); __heap_start = .; } :data

  /DISCARD/ : { *(.eh_frame .note .note.* .MIPS.abiflags .reginfo .pdr) }
}
