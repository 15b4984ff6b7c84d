/* What assembly code needs to serve both widths, with and without floating point. */
#ifndef NOCVP_ASSEMBLY_H
#define NOCVP_ASSEMBLY_H

#if __riscv_xlen == 64
#define REGISTER_BYTES 8
#define LOAD_REGISTER ld
#define STORE_REGISTER sd
#else
#define REGISTER_BYTES 4
#define LOAD_REGISTER lw
#define STORE_REGISTER sw
#endif

#if __riscv_flen == 64
#define LOAD_FLOAT fld
#define STORE_FLOAT fsd
#else
#define LOAD_FLOAT flw
#define STORE_FLOAT fsw
#endif

#endif
