// Turns ticks into step pulses and changes of power, and keeps the time.
#pragma once

#include "protocol.h"

struct tick {
  int32_t velocity[AXES];
  uint8_t relays, edge_count;
  struct edge {
    uint8_t slot, power;  // the slots rise
  } edges[MAX_EDGES];
};

// A time in the motion: the wrapping count of the ticks that have started, and the slots of the last that have ended.
struct moment {
  uint8_t tick, slot;
};

void stepper_init(void);
// Both only at rest.
void stepper_enable(uint8_t inverted_axes);
void stepper_set_fractions(const uint16_t fraction[AXES]);

// Milliseconds, wrapping.
uint8_t stepper_clock(void);
// Call it with interrupts off.
struct moment stepper_now(void);
// How many ticks `stepper_count_tick` has counted after that of the moment. Negative if it has yet to count that one.
int8_t stepper_counted_since(struct moment moment);

// A few ticks wait here, so that the main loop may be late.
bool stepper_has_room(void);
void stepper_push(const struct tick *tick);
// True when every pushed tick has ended.
bool stepper_is_resting(void);

// Adds one more tick that has started to `position`. False if there is none. This is what makes room.
bool stepper_count_tick(int32_t position[AXES]);

// Sets the tool to `off_power` now, opens the relays, and drops all but `keep` of the ticks that wait. Those leave the
// tool alone. Gives the velocity of the last that stays.
void stepper_cut(uint8_t keep, uint8_t off_power, int32_t velocity[AXES]);
