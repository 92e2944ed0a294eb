// Frames over the serial port: SLIP's delimiters, a size and a CRC.
#pragma once

#include "payload.h"

// The longest payload of a reply, which is the identity's.
enum { MAX_REPLY = 18 + 2 * PWM_CHOICES };

struct frame {
  uint8_t stamp, sequence, kind;
  struct payload payload;
};

void link_init(void);

// Reads the next intact frame, whose payload is valid until the next call. False if there is none.
bool link_receive(struct frame *frame);

// Hands the port a byte, if it has room. True once the frame under way has gone, so that another may be sent.
bool link_flush(void);
// Where to write a reply's payload once the link is flushed. `link_send` then takes it, up to `end`.
uint8_t *link_reply(void);
void link_send(uint8_t stamp, uint8_t sequence, enum reply kind, uint8_t *end);
