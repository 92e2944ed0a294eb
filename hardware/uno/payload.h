// Reads and writes little-endian fields byte by byte, so that nothing depends on a compiler's padding or byte order.
#pragma once

#include "protocol.h"

// Reading past the end gives zeros, and `payload_is_whole` then fails.
struct payload {
  const uint8_t *at;
  int16_t left;
};

uint8_t take_u8(struct payload *payload);
uint16_t take_u16(struct payload *payload);
int32_t take_i32(struct payload *payload);
// True if the fields that were taken are exactly what the payload holds.
static inline bool payload_is_whole(const struct payload *payload) { return payload->left == 0; }

// Each gives the place of the next field.
uint8_t *put_u8(uint8_t *at, uint8_t value);
uint8_t *put_u16(uint8_t *at, uint16_t value);
uint8_t *put_i32(uint8_t *at, int32_t value);
