// The numbers of docs/protocol.md, and what this board offers of it. No struct here is copied to or from the wire:
// payload.h reads and writes each field.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { VERSION = 2, STORAGE_PAGE_BYTES = 28, PWM_CHOICES = 8 };

// What the identity tells the host.
enum {
  AXES = 3, TICK_US = 1000, QUEUE_BYTES = 1248, MAX_PAYLOAD = 56, STORAGE_PAGES = 4,
  FULL_POWER = 255, SLOTS = 64, MAX_EDGES = 6
};

// A velocity is the distance of one tick, in 65,536ths of a step. An axis steps once in a slot at most.
#define TOP_SPEED ((int32_t)SLOTS << 16)
#define STEP_RATE (SLOTS * 1000000L / TICK_US)

enum command { POLL, HELLO, CONFIGURE, BEGIN, MOVE, GO, RETRACT, STOP, LOCK, UNLOCK, PLACE, STORE, HOMING };
enum reply { IDENTITY = 0x80, STATUS, PAGE };
enum state { UNCONFIGURED, IDLE, RUNNING, STOPPING };

// Why motion last ended early. From FIRST_ALARM on, steps may have been lost, and only UNLOCK clears the cause.
enum cause {
  NO_CAUSE, POWERED_ON, ASKED, TOUCHED, RAN_DRY, HOST_LOST, IMPOSSIBLE_MOVE, BAD_COMMAND,
  FIRST_ALARM, LIMIT_HIT = FIRST_ALARM, STOP_PRESSED, WAS_RESET, OVERLOADED, NOT_HOMED
};

// The protocol has 16 inputs. This board's fit in the low byte.
enum input {
  X_LIMIT = 1, Y_LIMIT = 2, Z_LIMIT = 4,
  PROBE = 8, STOP_BUTTON = 16, HOLD_BUTTON = 32, RESUME_BUTTON = 64, ALL_INPUTS = 127
};
enum relay { REVERSE = 1, FLOOD = 2, MIST = 4 };

// The first byte of a tick's record. Its low six bits give the size of each axis's number.
enum record { RELATIVE = 0x40, HAS_EDGES = 0x80, SETS_RELAYS = 0xff };
// In the first byte of a power edge, above its slot.
enum { ANOTHER_EDGE = 0x80 };

struct axis_limits {
  int32_t speed;    // the most that a tick may ask
  int32_t change;   // the most that it may differ from the tick before
  int32_t braking;  // what each tick of a stop takes off
};
