// Turns ticks into step pulses and tool power, and keeps the time.
#pragma once

#include "protocol.h"

struct tick {
  int32_t velocity[AXES];
  struct tool tool;
};

void stepper_init(void);
// Both only at rest.
void stepper_enable(uint8_t inverted_axes);
void stepper_set_fractions(const uint16_t fraction[AXES]);

// Milliseconds, wrapping.
uint8_t stepper_clock(void);
struct tool stepper_tool(void);

// A few ticks wait here, so that the main loop may be late.
bool stepper_has_room(void);
void stepper_push(const struct tick *tick);
// True when every pushed tick has ended.
bool stepper_is_resting(void);

// Adds one more tick that has started to `position`. False if there is none. This is what makes room.
bool stepper_count_tick(int32_t position[AXES]);

// Turns the tool off now, and drops all but `keep` of the ticks that wait. Gives the velocity of the last that stays.
void stepper_cut(uint8_t keep, int32_t velocity[AXES]);
