/* The registers of the network interface. The model and the firmware both include this file.
 * docs/firmware.md describes them. */
#ifndef NOCVP_NI_REGISTERS_H
#define NOCVP_NI_REGISTERS_H

/* Offsets from the interface's base address. Every register has 32 bits. */
enum {
  NI_NODE = 0x00,
  NI_NODE_COUNT = 0x04,
  NI_WIDTH = 0x08,
  NI_HEIGHT = 0x0c,
  NI_FLIT_BITS = 0x10,
  NI_MAX_BYTES = 0x14,
  NI_RAM_BYTES = 0x18,
  NI_PE_COUNT = 0x20,
  NI_PE_RANK = 0x24,
  NI_PE_SELECT = 0x28,
  NI_PE_NODE = 0x2c,
  NI_STATUS = 0x40,
  NI_IRQ_ENABLE = 0x44,
  NI_ERROR = 0x48,
  NI_CLASS_COUNT = 0x58,
  NI_TX_CLASS = 0x5c,
  NI_TX_NODE = 0x60,
  NI_TX_TAG = 0x64,
  NI_TX_ADDRESS = 0x68,
  NI_TX_BYTES = 0x6c,
  NI_TX_START = 0x70,
  NI_TX_REACHABLE = 0x74,
  NI_TX_FAILURES = 0x78,
  NI_TX_UNSETTLED = 0x7c,
  NI_RX_NODE = 0x80,
  NI_RX_TAG = 0x84,
  NI_RX_BYTES = 0x88,
  NI_RX_ADDRESS = 0x8c,
  NI_RX_START = 0x90
};

/* Bits of NI_STATUS and NI_IRQ_ENABLE. Writing a one to NI_STATUS clears all but the first three.
 */
enum {
  NI_STATUS_TX_BUSY = 1 << 0,
  NI_STATUS_RX_WAITING = 1 << 1,
  NI_STATUS_RX_BUSY = 1 << 2,
  NI_STATUS_TX_DONE = 1 << 3,
  NI_STATUS_RX_DONE = 1 << 4,
  NI_STATUS_ERROR = 1 << 5,
  NI_STATUS_TX_FAILED = 1 << 6,
  NI_STATUS_TX_SETTLED = 1 << 7,
  NI_STATUS_RX_FAILED = 1 << 8
};

/* Values of NI_ERROR: why the last write to NI_TX_START or NI_RX_START was refused. */
enum {
  NI_ERROR_NONE = 0,
  NI_ERROR_BUSY = 1,
  NI_ERROR_NO_SUCH_NODE = 2,
  NI_ERROR_TOO_LONG = 3,
  NI_ERROR_OUTSIDE_RAM = 4,
  NI_ERROR_NO_MESSAGE = 5,
  NI_ERROR_NO_SUCH_CLASS = 6
};

#endif
