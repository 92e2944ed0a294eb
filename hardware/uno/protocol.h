// The numbers and layouts of docs/protocol.md. The AVR is little-endian and pads nothing, as the wire does.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { VERSION = 1, AXES = 3, MAX_PAYLOAD = 56, QUEUE_BYTES = 1280, NOTE_BYTES = 28 };

// A tick lasts 1 ms. A velocity is the distance of one tick, in 65,536ths of a step.
#define TOP_SPEED (64L << 16)

enum command { POLL, HELLO, CONFIGURE, BEGIN, MOVE, GO, RETRACT, STOP, LOCK, UNLOCK, PLACE, STORE, HOMING };
enum reply { IDENTITY = 0x80, STATUS };
enum state { UNCONFIGURED, IDLE, RUNNING, STOPPING };

// Why motion last ended early. From FIRST_ALARM on, steps may have been lost, and only UNLOCK clears the cause.
enum cause {
  NO_CAUSE, POWERED_ON, ASKED, TOUCHED, RAN_DRY, HOST_LOST, IMPOSSIBLE_MOVE, BAD_COMMAND,
  FIRST_ALARM, LIMIT_HIT = FIRST_ALARM, STOP_PRESSED, WAS_RESET, OVERLOADED, NOT_HOMED
};

enum input {
  X_LIMIT = 1, Y_LIMIT = 2, Z_LIMIT = 4, LIMITS = 7,
  PROBE = 8, STOP_BUTTON = 16, HOLD_BUTTON = 32, RESUME_BUTTON = 64
};
enum relay { REVERSE = 1, FLOOD = 2, MIST = 4 };

// The first byte of a tick's record. Its low six bits give the size of each axis's number.
enum record { RELATIVE = 0x40, HAS_POWER = 0x80, SETS_RELAYS = 0xff };

struct tool {
  uint8_t power, relays;
};

struct settings {
  struct {
    int32_t speed;    // the most that a tick may ask
    int32_t change;   // the most that it may differ from the tick before
    int32_t braking;  // what each tick of a stop takes off
  } axis[AXES];
  uint8_t inverted_axes, inverted_inputs;
};

struct beginning {
  uint16_t fraction[AXES];  // where each axis stands within its step
  uint8_t watched;          // the inputs that end this motion
};

struct retraction {
  uint16_t bytes;
  int32_t velocity[AXES];  // of the last tick that stays
};

struct identity {
  uint8_t version;
  uint16_t queue_bytes;
  uint8_t note[NOTE_BYTES];
};

// The counts start at BEGIN, and wrap.
struct status {
  uint8_t state, cause, inputs;
  struct tool tool;
  uint16_t bytes_written, bytes_read, ticks, touch_tick;
  int32_t position[AXES];
};

struct frame {
  uint8_t size, stamp, sequence, kind;
  union {
    uint8_t bytes[MAX_PAYLOAD + 2];  // the CRC follows the payload
    struct settings settings;
    struct beginning beginning;
    struct retraction retraction;
    int32_t position[AXES];
  };
};
