// The machine's state: what the host's commands do, and what ends motion without the host.
#pragma once

#include "protocol.h"

void motion_init(void);
void motion_obey(const struct frame *command);
// Looks at the switches and keeps the stepper fed. Call it once a millisecond.
void motion_update(void);
// If anything moves or is on: turns it off, drops the queue, and brakes or, for an alarm, halts.
void motion_interrupt(enum cause cause);
const struct status *motion_status(void);
