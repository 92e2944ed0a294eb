#include "tool.h"

#include <avr/pgmspace.h>

#define HERTZ(prescaler) ((F_CPU / 256 + (prescaler) / 2) / (prescaler))

// In the order of Timer 2's clock-select values, from 1.
static const uint16_t frequencies[PWM_CHOICES] PROGMEM = {
  HERTZ(1), HERTZ(8), HERTZ(32), HERTZ(64), HERTZ(128), HERTZ(256), HERTZ(1024)
};

void tool_init(void) {
  TOOL_DDR |= POWER_PIN | REVERSE_PIN;
  COOLANT_DDR |= FLOOD_PIN | MIST_PIN;
  TCCR2A = PWM_OFF;
}

uint16_t tool_frequency(uint8_t choice) { return pgm_read_word(&frequencies[choice]); }

bool tool_set_frequency(uint16_t hertz) {
  for (uint8_t choice = 0; hertz && choice < PWM_CHOICES; choice++) {
    if (tool_frequency(choice) != hertz) continue;
    TCCR2B = choice + 1;
    return true;
  }
  return false;
}

uint8_t tool_power(void) { return OCR2A; }

uint8_t tool_relays(void) {
  return (TOOL_PORT & REVERSE_PIN ? REVERSE : 0) | (COOLANT_PORT & FLOOD_PIN ? FLOOD : 0) |
         (COOLANT_PORT & MIST_PIN ? MIST : 0);
}
