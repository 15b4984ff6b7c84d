/* The frames into and out of the MPEG pipeline. The simulator includes this file too.
 *
 * Both are Ethernet frames with these fields, high byte first. A picture's blocks count in the
 * order of its stream: six for each macroblock. A frame of pixels has the 64 of one block. A frame
 * of code has consecutive blocks, each with all that it takes to decode it, so a lost frame spoils
 * no other. */
#ifndef NOCVP_FRAME_LAYOUT_H
#define NOCVP_FRAME_LAYOUT_H

enum {
  FRAME_TYPE_AT = 12,
  FRAME_WIDTH_AT = 14, /* the picture's width, in two bytes */
  FRAME_HEIGHT_AT = 16,
  FRAME_BLOCK_AT = 18, /* the number of its first block; four bytes */
  FRAME_BLOCKS_AT = 22
};

/* These are the two Ethernet types that IEEE 802 keeps for experiments. */
enum { FRAME_TYPE_CODE = 0x88b5, FRAME_TYPE_PIXELS = 0x88b6 };

/* A block of code: a byte each for the length of its bits in bytes, the quantiser's scale and the
 * prediction of its DC level; then its bits as they are in the stream. */
enum { CODE_LENGTH_AT = 0, CODE_SCALE_AT = 1, CODE_PREDICTION_AT = 2, CODE_BITS_AT = 3 };

enum { BLOCKS_IN_MACROBLOCK = 6, LUMINANCE_BLOCKS = 4, BLOCK_PIXELS = 64 };

#endif
