// What outlives a reset. Opening the port resets most Unos, and that must not cost the position.
#pragma once

#include "protocol.h"

// Kept in RAM for as long as the board has power.
void memory_keep(const int32_t position[AXES], enum cause cause);
// Gives the cause that was kept with the position, or POWERED_ON with the position untouched.
enum cause memory_recall(int32_t position[AXES]);

// The host's storage, kept in EEPROM. Writing a page takes up to 100 ms.
void memory_write_page(uint8_t page, const uint8_t bytes[STORAGE_PAGE_BYTES]);
void memory_read_page(uint8_t page, uint8_t bytes[STORAGE_PAGE_BYTES]);
