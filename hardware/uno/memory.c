#include "memory.h"

#include <avr/eeprom.h>
#include <avr/wdt.h>
#include <string.h>

// Grbl leaves this part of the EEPROM alone, so its settings are still there for whoever goes back to it.
#define NOTE_ADDRESS ((uint8_t *)400)

static struct {
  int32_t position[AXES];
  uint8_t cause;
  uint32_t seal;
} kept __attribute__((section(".noinit")));

// RAM that has just been powered is all but sure to miss this.
static uint32_t seal(void) {
  uint32_t hash = 0x70687374 + kept.cause;
  for (uint8_t axis = 0; axis < AXES; axis++) hash = hash * 33 + kept.position[axis];
  return hash;
}

void memory_keep(const int32_t position[AXES], enum cause cause) {
  memcpy(kept.position, position, sizeof kept.position);
  kept.cause = cause;
  kept.seal = seal();
}

enum cause memory_recall(int32_t position[AXES]) {
  if (kept.seal != seal()) return POWERED_ON;
  memcpy(position, kept.position, sizeof kept.position);
  return kept.cause;
}

void memory_write_note(const uint8_t note[NOTE_BYTES]) {
  for (uint8_t i = 0; i < NOTE_BYTES; i++) {
    wdt_reset();
    eeprom_update_byte(NOTE_ADDRESS + i, note[i]);
  }
}

void memory_read_note(uint8_t note[NOTE_BYTES]) { eeprom_read_block(note, NOTE_ADDRESS, NOTE_BYTES); }
