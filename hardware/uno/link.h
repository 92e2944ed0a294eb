// Frames over the serial port: SLIP's delimiters, a size and a CRC.
#pragma once

#include "protocol.h"

void link_init(void);

// The next intact frame, or NULL. It is valid until the next call.
const struct frame *link_receive(void);

// Hands the port a byte, if it has room. True once the frame under way has gone, so that another may be sent.
bool link_flush(void);
void link_send(uint8_t stamp, uint8_t sequence, enum reply kind, const void *payload, uint8_t size);
