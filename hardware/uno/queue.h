// The motion that waits, kept as the records that the host sent.
#pragma once

#include "stepper.h"

// Empties the queue. Its motion starts from rest, with the tool as it is.
void queue_begin(const struct settings *settings, struct tool tool);

// Takes all of the records, or none. Gives NO_CAUSE, or why it took none.
enum cause queue_append(const uint8_t *records, uint8_t size);
// Takes back the newest bytes, unless some of them have been read.
void queue_retract(const struct retraction *retraction);

bool queue_is_empty(void);
// The next tick, or NULL if it breaks a limit.
const struct tick *queue_take(void);

uint16_t queue_bytes_written(void);
uint16_t queue_bytes_read(void);
