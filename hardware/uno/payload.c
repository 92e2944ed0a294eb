#include "payload.h"

uint8_t take_u8(struct payload *payload) { return payload->left-- > 0 ? *payload->at++ : 0; }

uint16_t take_u16(struct payload *payload) {
  uint8_t low = take_u8(payload);
  return low | (uint16_t)take_u8(payload) << 8;
}

int32_t take_i32(struct payload *payload) {
  uint16_t low = take_u16(payload);
  return low | (uint32_t)take_u16(payload) << 16;
}

uint8_t *put_u8(uint8_t *at, uint8_t value) {
  *at = value;
  return at + 1;
}

uint8_t *put_u16(uint8_t *at, uint16_t value) { return put_u8(put_u8(at, value), value >> 8); }
uint8_t *put_i32(uint8_t *at, int32_t value) { return put_u16(put_u16(at, value), (uint32_t)value >> 16); }
