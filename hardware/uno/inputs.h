// The switches, as bits of `enum input`.
#pragma once

#include "protocol.h"

struct inputs {
  uint8_t active;
  // Limit switches that have just been hit. One that rests on its cam or bounces as it leaves does not count.
  uint8_t hit;
};

void inputs_init(void);
// Call it once a millisecond. An input is active when it is low, unless it is among the `inverted`.
struct inputs inputs_read(uint8_t inverted);
