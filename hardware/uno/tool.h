// The tool's PWM on Timer 2, its direction, and the coolant.
#pragma once

#include "pins.h"
#include "protocol.h"

void tool_init(void);

// In Hz, for a choice below PWM_CHOICES; 0 where there is none.
uint16_t tool_frequency(uint8_t choice);
// False if the timer cannot give that frequency.
bool tool_set_frequency(uint16_t hertz);

uint8_t tool_power(void);
uint8_t tool_relays(void);

// The two setters are inline because the stepper's interrupt calls them. Elsewhere, call them with interrupts off.
#define INLINE static inline __attribute__((always_inline))
#define SET_PIN(port, pin, high) ((high) ? ((port) |= (pin)) : ((port) &= ~(pin)))

enum { PWM_OFF = _BV(WGM21) | _BV(WGM20), PWM_ON = PWM_OFF | _BV(COM2A1) };

// The timer takes a new duty only as a cycle begins. So that the edges of a burn do not wait for that, the pin is
// disconnected to turn off, and the cycle is restarted to turn on.
INLINE void tool_set_power(uint8_t power) {
  OCR2A = power;
  if (!power) {
    TCCR2A = PWM_OFF;
  } else if (TCCR2A == PWM_OFF) {
    TCNT2 = UINT8_MAX - 1;
    TCCR2A = PWM_ON;
  }
}

INLINE void tool_set_relays(uint8_t relays) {
  SET_PIN(TOOL_PORT, REVERSE_PIN, relays & REVERSE);
  SET_PIN(COOLANT_PORT, FLOOD_PIN, relays & FLOOD);
  SET_PIN(COOLANT_PORT, MIST_PIN, relays & MIST);
}
