/* Moves a block between two PEs. The sender starts with a header, which holds the block if that is
 * short. The receiver starts with an invitation, and only then does a long block follow, in pieces.
 * So no PE runs far ahead, little waits on a heap, and both sides have sent something before they
 * wait, which is how an NI finds that the other is unreachable. */

#include <string.h>

#include "collective.h"
#include "machine.h"
#include "messages.h"

enum { SHORT_BYTES = 112, PIECE_BYTES = 4096 };

/* Its numbers are little-endian, as is the invitation, which is the size of the longest piece. */
typedef struct {
  uint16_t kind;
  uint16_t root;
  uint16_t serial;
  uint16_t lack;
  uint32_t call_bytes;
  uint32_t block_bytes;
  _Alignas(8) uint8_t data[SHORT_BYTES];
} block_header;

collective noc_begin_collective(unsigned kind, unsigned root, size_t bytes) {
  static uint16_t calls;
  return (collective){calls++, kind, root, bytes, NOC_OK, NOC_OK};
}

/* A barrier and a collective that meet drop each other's messages, and so neither returns. */
noc_envelope noc_receive_in_barrier(int node, int tag, void* buffer, size_t capacity) {
  noc_envelope envelope;
  do {
    envelope = noc_receive(node, tag, buffer, capacity);
  } while (envelope.bytes != 0);
  return envelope;
}

static bool receive_first(unsigned node, void* buffer, size_t* bytes, bool were_on) {
  for (const size_t capacity = *bytes; noc_receive_reserved(node, buffer, bytes, were_on);
       *bytes = capacity) {
    if (*bytes != 0) {
      return true;
    }
  }
  return false;
}

static size_t smaller(size_t left, size_t right) { return left < right ? left : right; }

/* The NI reaches only the RAM, so data of other memories passes through the header's room. */
static bool is_in_ram(const void* data, size_t bytes) {
  extern const char __ram_base[];
  /* RV64 code cannot reach every address by itself, and so loads it. */
  static const char* const volatile base = __ram_base;
  const uintptr_t offset = (uintptr_t)data - (uintptr_t)base;
  return offset <= NI(NI_RAM_BYTES) && bytes <= NI(NI_RAM_BYTES) - offset;
}

static void note_result(collective* call, noc_result result) {
  call->result = call->result == NOC_OK ? result : call->result;
}

static noc_result send_pieces(unsigned node, const uint8_t* data, size_t bytes, size_t limit,
                              uint8_t* room) {
  const bool is_direct = is_in_ram(data, bytes);
  noc_result result = NOC_OK;
  for (size_t piece = 0; bytes != 0 && result == NOC_OK; data += piece, bytes -= piece) {
    piece = smaller(bytes, is_direct ? limit : SHORT_BYTES);
    result = noc_send_reserved(node, is_direct ? data : memcpy(room, data, piece), piece);
  }
  return result;
}

static noc_result await_invitation(unsigned node, uint32_t* limit) {
  size_t bytes = sizeof *limit;
  const bool were_on = interrupts_off();
  const bool has_come = receive_first(node, limit, &bytes, were_on);
  interrupts_restore(were_on);
  if (!has_come) {
    return NOC_UNREACHABLE;
  }
  return bytes == sizeof *limit ? NOC_OK : NOC_MISMATCH;
}

void noc_send_block(collective* call, unsigned rank, const void* data, size_t bytes) {
  const unsigned node = noc_node_of_rank(rank);
  bytes = call->lack == NOC_OK ? bytes : 0;
  block_header header;
  header.kind = noc_little16((uint16_t)call->kind);
  header.root = noc_little16((uint16_t)call->root);
  header.serial = noc_little16(call->serial);
  header.lack = noc_little16((uint16_t)call->lack);
  header.call_bytes = noc_little32(call->bytes);
  header.block_bytes = noc_little32(bytes);
  const size_t within = bytes <= SHORT_BYTES ? bytes : 0;
  if (within != 0) {
    memcpy(header.data, data, within);
  }
  uint32_t limit = 0;
  noc_result result = noc_send_reserved(node, &header, offsetof(block_header, data) + within);
  if (result == NOC_OK) {
    result = await_invitation(node, &limit);
  }
  if (result == NOC_OK && within != bytes) {
    result = send_pieces(node, data, bytes, noc_little32(limit), header.data);
  }
  note_result(call, result);
}

/* With no `data`, the pieces are dropped. With `room`, they pass through it. */
static bool receive_pieces(unsigned node, uint8_t* data, size_t bytes, uint8_t* room,
                           bool were_on) {
  for (size_t done = 0, piece = 0; done < bytes; done += piece) {
    const size_t capacity = data == NULL ? 0 : smaller(bytes - done, room ? SHORT_BYTES : bytes);
    piece = capacity;
    if (!noc_receive_reserved(node, room || !data ? room : data + done, &piece, were_on)) {
      return false;
    }
    if (room != NULL && capacity != 0) {
      memcpy(data + done, room, smaller(piece, capacity));
    }
  }
  return true;
}

static noc_result receive_invited(const collective* call, unsigned node, void* data, size_t bytes,
                                  bool is_direct, bool were_on) {
  block_header header;
  size_t header_bytes = sizeof header;
  if (!receive_first(node, &header, &header_bytes, were_on)) {
    return NOC_UNREACHABLE;
  }
  if (header_bytes < offsetof(block_header, data)) {
    return NOC_MISMATCH;
  }
  const size_t sent = noc_little32(header.block_bytes);
  noc_result result = (noc_result)noc_little16(header.lack);
  if (result == NOC_OK &&
      (noc_little16(header.serial) != call->serial || noc_little16(header.kind) != call->kind ||
       noc_little16(header.root) != call->root || noc_little32(header.call_bytes) != call->bytes ||
       sent != bytes)) {
    result = NOC_MISMATCH;
  }
  if (sent > SHORT_BYTES) {
    return receive_pieces(node, result == NOC_OK ? data : NULL, sent,
                          is_direct ? NULL : header.data, were_on)
               ? result
               : NOC_UNREACHABLE;
  }
  if (result == NOC_OK && sent != 0) {
    memcpy(data, header.data, sent);
  }
  return result;
}

void noc_receive_block(collective* call, unsigned rank, void* data, size_t bytes) {
  const unsigned node = noc_node_of_rank(rank);
  const bool is_direct = bytes <= SHORT_BYTES || is_in_ram(data, bytes);
  const uint32_t limit = noc_little32(is_direct ? PIECE_BYTES : SHORT_BYTES);
  noc_result result = noc_send_reserved(node, &limit, sizeof limit);
  if (result == NOC_OK) {
    /* An interrupt between two pieces would take the next ones to the heap. */
    const bool were_on = interrupts_off();
    result = receive_invited(call, node, data, bytes, is_direct, were_on);
    interrupts_restore(were_on);
  }
  call->lack = call->lack == NOC_OK ? result : call->lack;
  note_result(call, result);
}
