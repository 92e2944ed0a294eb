// A tick is cut into 64 slots. In each, every axis adds its velocity to its phase, and steps if that passes a whole
// step. So a pulse is within half a slot, 7.8 µs, of its moment, and the work is the same at every speed. The
// tool's power can change at the start of any slot.
#include "stepper.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "pins.h"
#include "tool.h"

enum { SLOT_BITS = 6, DEPTH = 8 };
_Static_assert(SLOTS == 1 << SLOT_BITS, "a phase gains one bit for each halving of the tick");
// A phase counts 2^22 to the step, so this bit of its top byte flips at each step, in either direction.
enum { STEP_BIT = 1 << SLOT_BITS };
// A value that `slots_left` never has when it is compared.
enum { NO_EDGE = 0 };

// Registers that cost the interrupt half as much as memory.
#define due_pins GPIOR0
#define direction_pins GPIOR1
#define slots_left GPIOR2

typedef union {
  __uint24 value;
  uint8_t bytes[3];
} phase_t;

static struct entry {
  __int24 rate[AXES];
  uint8_t directions, relays;
  uint8_t edges[2 * MAX_EDGES + 1];  // for each, `slots_left` at its start and its power; then NO_EDGE
} ring[DEPTH];

// Running counts of ticks: counted <= started <= pushed.
static volatile uint8_t started, pushed;
static uint8_t counted;

static phase_t phase[AXES];
static __int24 rate[AXES];
static volatile uint8_t edge_due = NO_EDGE;
static const uint8_t *edge_power;
static volatile uint8_t clock;
static volatile bool resting = true;
static uint16_t fraction[AXES];
static uint8_t inverted;

INLINE void start_tick(void) {
  static const struct entry *next = ring;
  slots_left = SLOTS;
  clock++;
  if (started == pushed) {
    resting = true;
    rate[0] = rate[1] = rate[2] = 0;
    return;
  }
  const struct entry *entry = next;
  rate[0] = entry->rate[0];
  rate[1] = entry->rate[1];
  rate[2] = entry->rate[2];
  direction_pins = entry->directions;
  tool_set_relays(entry->relays);
  edge_due = entry->edges[0];
  edge_power = &entry->edges[1];
  next = ++started % DEPTH ? entry + 1 : ring;
}

INLINE void take_edge(void) {
  const uint8_t *at = edge_power;
  tool_set_power(*at++);
  edge_due = *at++;
  edge_power = at;
}

INLINE void advance(uint8_t axis) {
  phase_t now = phase[axis];
  uint8_t before = now.bytes[2];
  now.value += rate[axis];
  phase[axis] = now;
  if ((before ^ now.bytes[2]) & STEP_BIT) due_pins |= STEP_PIN(axis);
  __asm__ volatile("" ::: "memory");  // one axis at a time, so that few registers need saving
}

// The pulses that the last slot found rise first, so their delay never varies. The arithmetic is their width, and the
// rest of the slot is the direction's set-up time.
ISR(TIMER1_COMPA_vect) {
  MOTOR_PORT |= due_pins;
  due_pins = 0;
  if (--slots_left == 0) start_tick();
  if (slots_left == edge_due) take_edge();
  advance(0);
  advance(1);
  advance(2);
  MOTOR_PORT = direction_pins;  // the port's other two pins belong to the UART
}

void stepper_init(void) {
  ENABLE_PORT |= ENABLE_PIN;
  ENABLE_DDR |= ENABLE_PIN;
  MOTOR_DDR |= STEP_PINS | DIRECTION_PINS(7);
  due_pins = direction_pins = 0;
  slots_left = SLOTS;
  OCR1A = F_CPU / STEP_RATE - 1;
  TCCR1B = _BV(WGM12) | _BV(CS10);
  TIMSK1 = _BV(OCIE1A);
}

void stepper_enable(uint8_t inverted_axes) {
  inverted = inverted_axes & 7;
  ENABLE_PORT &= ~ENABLE_PIN;
}

void stepper_set_fractions(const uint16_t start[AXES]) {
  for (uint8_t axis = 0; axis < AXES; axis++) {
    fraction[axis] = start[axis];
    __uint24 value = (__uint24)start[axis] << SLOT_BITS;
    ATOMIC_BLOCK(ATOMIC_FORCEON) phase[axis].value = value;
  }
}

uint8_t stepper_clock(void) { return clock; }
struct moment stepper_now(void) { return (struct moment){started, SLOTS - slots_left}; }
int8_t stepper_counted_since(struct moment moment) { return counted - moment.tick; }

// The tick under way has been counted, but its edges are still being read.
bool stepper_has_room(void) { return (uint8_t)(pushed - counted) < DEPTH - 1; }
bool stepper_is_resting(void) { return resting; }

void stepper_push(const struct tick *tick) {
  struct entry *entry = &ring[pushed % DEPTH];
  uint8_t falling = 0;
  for (uint8_t axis = AXES; axis--;) {
    entry->rate[axis] = tick->velocity[axis];
    falling = falling << 1 | (tick->velocity[axis] < 0);
  }
  entry->directions = DIRECTION_PINS(falling ^ inverted);
  entry->relays = tick->relays;
  uint8_t *at = entry->edges;
  for (uint8_t i = 0; i < tick->edge_count; i++) {
    *at++ = SLOTS - tick->edges[i].slot;
    *at++ = tick->edges[i].power;
  }
  *at = NO_EDGE;
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    pushed++;
    resting = false;
  }
}

bool stepper_count_tick(int32_t position[AXES]) {
  if (counted == started) return false;
  const struct entry *entry = &ring[counted++ % DEPTH];
  for (uint8_t axis = 0; axis < AXES; axis++) {
    int32_t sum = (int32_t)entry->rate[axis] + fraction[axis];
    position[axis] += sum >> 16;
    fraction[axis] = sum;
  }
  return true;
}

void stepper_cut(uint8_t keep, uint8_t off_power, int32_t velocity[AXES]) {
  for (uint8_t i = 0; i < DEPTH; i++) {
    ring[i].relays = 0;
    ring[i].edges[0] = NO_EDGE;
  }
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    if ((uint8_t)(pushed - started) > keep) pushed = started + keep;
  }
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    edge_due = NO_EDGE;
    tool_set_power(off_power);
    tool_set_relays(0);
  }
  const struct entry *last = &ring[(uint8_t)(pushed - 1) % DEPTH];
  for (uint8_t axis = 0; axis < AXES; axis++) velocity[axis] = resting ? 0 : last->rate[axis];
}
