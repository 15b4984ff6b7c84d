/* Drives the network interface by its released registers, with no runtime. Each PE sends 40 bytes
 * to the next node, receives one message, and exits with 0 if that came from the node before it. */
.option norelax
.globl _start
_start:
  li s0, 0x40000000
  lw s1, 0x00(s0)       /* NI_NODE */
  lw s2, 0x04(s0)       /* NI_NODE_COUNT */
  addi t0, s1, 1
  remu t0, t0, s2
  sw t0, 0x60(s0)       /* NI_TX_NODE */
  sw s1, 0x64(s0)       /* NI_TX_TAG */
  li s3, 0x80001000
  sw s3, 0x68(s0)       /* NI_TX_ADDRESS */
  li t0, 40
  sw t0, 0x6c(s0)       /* NI_TX_BYTES */
  sw t0, 0x70(s0)       /* NI_TX_START */
1:
  lw t0, 0x40(s0)       /* NI_STATUS, until a message waits */
  andi t0, t0, 2
  beqz t0, 1b
  lw s4, 0x84(s0)       /* NI_RX_TAG */
  addi t0, s3, 64
  sw t0, 0x8c(s0)       /* NI_RX_ADDRESS */
  li t0, 40
  sw t0, 0x90(s0)       /* NI_RX_START */
2:
  lw t0, 0x40(s0)       /* NI_STATUS, until both transfers are done */
  andi t0, t0, 24
  li t1, 24
  bne t0, t1, 2b
  addi s4, s4, 1
  remu s4, s4, s2
  li t0, 0x5555
  beq s4, s1, 3f
  li t0, 0x13333
3:
  li t1, 0x100000       /* the finisher */
  sw t0, 0(t1)
  j 3b
