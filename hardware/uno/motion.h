// The machine's state: what the host's commands do, and what ends motion without the host.
#pragma once

#include "payload.h"

void motion_init(void);
void motion_execute(enum command kind, struct payload *payload);
// A frame of records takes milliseconds to check, so each call does a little. True once the last command is done.
bool motion_finish_command(void);
// Looks at the switches and keeps the stepper fed. Call it once a millisecond.
void motion_update(void);
// If anything moves or is on: turns it off, drops the queue, and brakes or, for an alarm, halts.
void motion_interrupt(enum cause cause);
// Writes the payload of a status, and gives its end.
uint8_t *motion_put_status(uint8_t *at);
