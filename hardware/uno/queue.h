// The motion that waits, kept as the records that the host sent.
#pragma once

#include "stepper.h"

// Empties the queue. Its motion starts from rest, with the relays as they are.
void queue_begin(const struct axis_limits limits[AXES], uint8_t relays);

// False if there is no room. The records join the queue only when all of them have been checked.
bool queue_append(const uint8_t *records, uint8_t size);
bool queue_is_checking(void);
// Checks one more record. Gives NO_CAUSE, or why all are refused; the queue is then of no use until it begins again.
enum cause queue_check(void);

// Takes back the newest bytes, unless some of them have been read. `velocity` is that of the last tick that stays.
void queue_retract(uint16_t bytes, const int32_t velocity[AXES]);

bool queue_is_empty(void);
// Reads the next tick. False if it breaks a limit.
bool queue_take(struct tick *tick);

uint16_t queue_bytes_written(void);
uint16_t queue_bytes_read(void);
