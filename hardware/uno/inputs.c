#include "inputs.h"

#include "pins.h"

enum { BOUNCE_MS = 20 };

void inputs_init(void) {
  LIMIT_PORT |= X_LIMIT_PIN | Y_LIMIT_PIN | Z_LIMIT_PIN;
  CONTROL_PORT |= STOP_PIN | HOLD_PIN | RESUME_PIN | PROBE_PIN;
}

static uint8_t low_inputs(void) {
  uint8_t limits = LIMIT_LEVELS, controls = CONTROL_LEVELS, low = 0;
  if (!(limits & X_LIMIT_PIN)) low |= X_LIMIT;
  if (!(limits & Y_LIMIT_PIN)) low |= Y_LIMIT;
  if (!(limits & Z_LIMIT_PIN)) low |= Z_LIMIT;
  if (!(controls & PROBE_PIN)) low |= PROBE;
  if (!(controls & STOP_PIN)) low |= STOP_BUTTON;
  if (!(controls & HOLD_PIN)) low |= HOLD_BUTTON;
  if (!(controls & RESUME_PIN)) low |= RESUME_BUTTON;
  return low;
}

struct inputs inputs_read(uint8_t inverted) {
  static uint8_t settling[AXES];
  struct inputs inputs = {.active = low_inputs() ^ inverted};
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
