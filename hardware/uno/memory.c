#include "memory.h"

#include <avr/eeprom.h>
#include <avr/wdt.h>
#include <string.h>

// Grbl leaves this part of the EEPROM alone, so its settings are still there for whoever goes back to it.
enum { STORAGE_START = 400, GRBL_OFFSETS_START = 512 };
_Static_assert(STORAGE_START + STORAGE_PAGES * STORAGE_PAGE_BYTES <= GRBL_OFFSETS_START, "the storage must spare Grbl's offsets");

static struct {
  int32_t position[AXES];
  uint8_t cause;
  uint32_t checksum;
} kept __attribute__((section(".noinit")));

// Tells what was kept from the random bytes of RAM that has just been powered.
static uint32_t checksum(void) {
  uint32_t hash = 0x70687374 + kept.cause;
  for (uint8_t axis = 0; axis < AXES; axis++) hash = hash * 33 + kept.position[axis];
  return hash;
}

void memory_keep(const int32_t position[AXES], enum cause cause) {
  memcpy(kept.position, position, sizeof kept.position);
  kept.cause = cause;
  kept.checksum = checksum();
}

enum cause memory_recall(int32_t position[AXES]) {
  if (kept.checksum != checksum()) return POWERED_ON;
  memcpy(position, kept.position, sizeof kept.position);
  return kept.cause;
}

static uint8_t *address_of(uint8_t page) { return (uint8_t *)STORAGE_START + page * STORAGE_PAGE_BYTES; }

void memory_write_page(uint8_t page, const uint8_t bytes[STORAGE_PAGE_BYTES]) {
  for (uint8_t i = 0; i < STORAGE_PAGE_BYTES; i++) {
    wdt_reset();
    eeprom_update_byte(address_of(page) + i, bytes[i]);
  }
}

void memory_read_page(uint8_t page, uint8_t bytes[STORAGE_PAGE_BYTES]) {
  eeprom_read_block(bytes, address_of(page), STORAGE_PAGE_BYTES);
}
