// A tick is cut into 64 slots. In each, every axis adds its velocity to its phase, and steps if that passes a whole
// step. So a pulse is within half a slot, 7.8 µs, of its moment, and the work is the same at every speed.
#include "stepper.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "pins.h"

enum { SLOT_BITS = 6, SLOTS = 1 << SLOT_BITS, DEPTH = 8 };
// A phase counts 2^22 to the step, so this bit of its top byte flips at each step, in either direction.
enum { STEP_BIT = 1 << SLOT_BITS };
enum { PWM_OFF = _BV(WGM21) | _BV(WGM20), PWM_ON = PWM_OFF | _BV(COM2A1) };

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
  uint8_t directions;
  struct tool tool;
} ring[DEPTH];

// Running counts of ticks: counted <= started <= pushed.
static volatile uint8_t started, pushed;
static uint8_t counted;

static phase_t phase[AXES];
static __int24 rate[AXES];
static volatile struct tool tool;
static volatile uint8_t clock;
static volatile bool resting = true;
static uint16_t fraction[AXES];
static uint8_t inverted;

#define INLINE static inline __attribute__((always_inline))
#define SET_PIN(port, pin, high) ((high) ? ((port) |= (pin)) : ((port) &= ~(pin)))

INLINE void drive_tool(uint8_t power, uint8_t relays) {
  OCR2A = tool.power = power;
  TCCR2A = power ? PWM_ON : PWM_OFF;  // a duty of 0 would still give a spike in each cycle
  tool.relays = relays;
  SET_PIN(TOOL_PORT, REVERSE_PIN, relays & REVERSE);
  SET_PIN(COOLANT_PORT, FLOOD_PIN, relays & FLOOD);
  SET_PIN(COOLANT_PORT, MIST_PIN, relays & MIST);
}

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
  drive_tool(entry->tool.power, entry->tool.relays);
  next = ++started % DEPTH ? entry + 1 : ring;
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
  advance(0);
  advance(1);
  advance(2);
  MOTOR_PORT = direction_pins;  // the port's other two pins belong to the UART
}

void stepper_init(void) {
  ENABLE_PORT |= ENABLE_PIN;
  ENABLE_DDR |= ENABLE_PIN;
  MOTOR_DDR |= STEP_PINS | DIRECTION_PINS(7);
  TOOL_DDR |= POWER_PIN | REVERSE_PIN;
  COOLANT_DDR |= FLOOD_PIN | MIST_PIN;
  TCCR2A = PWM_OFF;
  TCCR2B = _BV(CS22);  // 977 Hz
  due_pins = direction_pins = 0;
  slots_left = SLOTS;
  OCR1A = F_CPU / 1000 / SLOTS - 1;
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
struct tool stepper_tool(void) { return tool; }
bool stepper_has_room(void) { return (uint8_t)(pushed - counted) < DEPTH; }
bool stepper_is_resting(void) { return resting; }

void stepper_push(const struct tick *tick) {
  struct entry *entry = &ring[pushed % DEPTH];
  uint8_t falling = 0;
  for (uint8_t axis = AXES; axis--;) {
    entry->rate[axis] = tick->velocity[axis];
    falling = falling << 1 | (tick->velocity[axis] < 0);
  }
  entry->directions = DIRECTION_PINS(falling ^ inverted);
  entry->tool = tick->tool;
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

void stepper_cut(uint8_t keep, int32_t velocity[AXES]) {
  for (uint8_t i = 0; i < DEPTH; i++) ring[i].tool = (struct tool){0, 0};
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    if ((uint8_t)(pushed - started) > keep) pushed = started + keep;
  }
  ATOMIC_BLOCK(ATOMIC_FORCEON) drive_tool(0, 0);
  const struct entry *last = &ring[(uint8_t)(pushed - 1) % DEPTH];
  for (uint8_t axis = 0; axis < AXES; axis++) velocity[axis] = resting ? 0 : last->rate[axis];
}
