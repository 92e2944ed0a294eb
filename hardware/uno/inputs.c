#include "inputs.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "pins.h"

enum { BOUNCE_MS = 20 };

static struct moment probe_moment;
static bool probe_changed;

// This only notes the time, and once between two readings. The reading decides, so a spike of noise is no touch.
ISR(PROBE_INTERRUPT) {
  PROBE_INTERRUPT_MASK = 0;
  probe_moment = stepper_now();
  probe_changed = true;
}

void inputs_init(void) {
  LIMIT_PORT |= X_LIMIT_PIN | Y_LIMIT_PIN | Z_LIMIT_PIN;
  CONTROL_PORT |= STOP_PIN | HOLD_PIN | RESUME_PIN | PROBE_PIN;
  PCICR = PROBE_INTERRUPT_ENABLE;
}

static uint8_t low_inputs(uint8_t limits, uint8_t controls) {
  uint8_t low = 0;
  if (!(limits & X_LIMIT_PIN)) low |= X_LIMIT;
  if (!(limits & Y_LIMIT_PIN)) low |= Y_LIMIT;
  if (!(limits & Z_LIMIT_PIN)) low |= Z_LIMIT;
  if (!(controls & PROBE_PIN)) low |= PROBE;
  if (!(controls & STOP_PIN)) low |= STOP_BUTTON;
  if (!(controls & HOLD_PIN)) low |= HOLD_BUTTON;
  if (!(controls & RESUME_PIN)) low |= RESUME_BUTTON;
  return low;
}

struct inputs inputs_read(uint8_t inverted, bool times_probe) {
  static uint8_t settling[AXES];
  uint8_t limits, controls;
  struct inputs inputs = {0};
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    PROBE_INTERRUPT_MASK = times_probe ? PROBE_PIN : 0;
    limits = LIMIT_LEVELS;
    controls = CONTROL_LEVELS;
    inputs.moment = probe_changed ? probe_moment : stepper_now();
    probe_changed = false;
  }
  inputs.active = low_inputs(limits, controls) ^ inverted;
  for (uint8_t axis = 0, limit = X_LIMIT; axis < AXES; axis++, limit <<= 1) {
    if (inputs.active & limit) {
      if (!settling[axis]) inputs.hit |= limit;
      settling[axis] = BOUNCE_MS;
    } else if (settling[axis]) {
      settling[axis]--;
    }
  }
  return inputs;
}
