/* The accelerator's registers, as indices of words. The model and the task both include this file.
 */
#ifndef ACCELERATOR_IDCT_REGISTERS_H
#define ACCELERATOR_IDCT_REGISTERS_H

enum {
  IDCT_ADDRESS = 0x60000000,
  IDCT_COEFFICIENTS = 0, /* 32 words of two each, the first in the low half */
  IDCT_PIXELS = 32,      /* 16 words of four each; a read waits until they are there */
  IDCT_START = 48,       /* a write starts the transform; with a 1, its end raises the interrupt */
  IDCT_SOURCE = 49,      /* for DMA, the address of the coefficients in the PE's memory */
  IDCT_TARGET = 50,      /* a write of the pixels' address starts the transform with DMA */
  IDCT_WORDS = 51
};

#endif
