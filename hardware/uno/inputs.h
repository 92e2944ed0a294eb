// The switches, as bits of `enum input`.
#pragma once

#include "stepper.h"

struct inputs {
  uint8_t active;
  // Limit switches that have just been hit. One that rests on its cam or bounces as it leaves does not count.
  uint8_t hit;
  // When the probe first changed since the last reading, if it is timed and did. Otherwise the time of this reading.
  struct moment moment;
};

void inputs_init(void);
// Call it once a millisecond. An input is active when it is low, unless it is among the `inverted`.
struct inputs inputs_read(uint8_t inverted, bool times_probe);
