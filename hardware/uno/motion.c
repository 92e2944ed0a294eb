#include "motion.h"

#include <stdlib.h>
#include <string.h>

#include "inputs.h"
#include "memory.h"
#include "queue.h"
#include "tool.h"

// The counts start at BEGIN, and wrap.
static struct {
  uint8_t state, cause, inputs, touch_slot;
  uint16_t ticks, touch_tick;
  int32_t position[AXES];
} status;

static struct axis_limits limits[AXES];
static uint8_t inverted_inputs, off_power;
static uint8_t watched, watched_inactive;  // the inputs that end this motion, and those of them that do so by releasing
static bool queue_open;  // from BEGIN until something ends the motion early
static bool in_motion;   // whether the newest tick moves
static bool homing;      // from HOMING to UNLOCK, so that a host that is lost halfway leaves the machine locked

static int32_t braking_velocity[AXES];
static uint32_t braking_ticks;

static bool is_alarm(enum cause cause) { return cause >= FIRST_ALARM; }
static bool is_moving(void) { return status.state >= RUNNING; }

// A reset that finds the machine moving has lost the position.
static void enter(enum state state) {
  status.state = state;
  memory_keep(status.position, is_moving() ? WAS_RESET : homing ? NOT_HOMED : status.cause);
}

// All axes come to rest together, so the machine goes straight on, and the axis that needs longest sets the time.
static void plan_braking(void) {
  stepper_cut(2, off_power, braking_velocity);
  braking_ticks = 0;
  for (uint8_t axis = 0; axis < AXES; axis++) {
    uint32_t step = limits[axis].braking, ticks = (labs(braking_velocity[axis]) + step - 1) / step;
    if (ticks > braking_ticks) braking_ticks = ticks;
  }
}

static void stop(enum cause cause) {
  bool first = queue_open || status.state == IDLE;
  if (!is_alarm(status.cause) && (first || is_alarm(cause))) status.cause = cause;
  if (is_alarm(cause) || !is_moving()) {
    stepper_cut(0, off_power, braking_velocity);
    braking_ticks = 0;
  } else if (queue_open) {
    plan_braking();
  }
  queue_open = false;
  enter(is_moving() ? STOPPING : status.state);
}

static void feed_from_queue(void) {
  if (in_motion && stepper_is_resting()) return stop(OVERLOADED);
  while (stepper_has_room()) {
    if (queue_is_empty()) return in_motion ? stop(RAN_DRY) : enter(STOPPING);
    struct tick tick;
    if (!queue_take(&tick)) return stop(IMPOSSIBLE_MOVE);
    in_motion = tick.velocity[0] || tick.velocity[1] || tick.velocity[2];
    stepper_push(&tick);
  }
}

// Two ticks at a time gain on the clock, and leave time for the link between the divisions.
static void feed_braking(void) {
  for (uint8_t i = 0; i < 2 && braking_ticks && stepper_has_room(); i++, braking_ticks--) {
    struct tick tick = {0};
    for (uint8_t axis = 0; axis < AXES; axis++)
      tick.velocity[axis] = braking_velocity[axis] -= braking_velocity[axis] / (int32_t)braking_ticks;
    stepper_push(&tick);
  }
}

static void watch_inputs(void) {
  struct inputs inputs = inputs_read(inverted_inputs, watched & PROBE);
  status.inputs = inputs.active;
  if (status.state == UNCONFIGURED) return;
  if (inputs.active & STOP_BUTTON && (is_moving() || !is_alarm(status.cause))) stop(STOP_PRESSED);
  if (is_moving() && inputs.hit & ~watched) stop(LIMIT_HIT);
  if (is_moving() && queue_open && (inputs.active ^ watched_inactive) & watched) {
    status.touch_tick = status.ticks - stepper_counted_since(inputs.moment);
    status.touch_slot = inputs.moment.slot;
    stop(TOUCHED);
  }
}

void motion_update(void) {
  bool ended = stepper_is_resting();  // asked first, so that the count below misses nothing
  while (stepper_count_tick(status.position))
    if (queue_open) status.ticks++;
  if (status.state == STOPPING && ended && !braking_ticks) enter(IDLE);
  watch_inputs();
  if (status.state == RUNNING) feed_from_queue();
  if (status.state == STOPPING) feed_braking();
}

void motion_interrupt(enum cause cause) {
  if (is_moving() || tool_power() != off_power || tool_relays()) stop(cause);
}

// Each command below gives false if it is malformed, and has then changed nothing.

static bool are_possible(struct payload axes) {
  for (uint8_t axis = 0; axis < AXES; axis++) {
    uint32_t speed = take_i32(&axes), change = take_i32(&axes), braking = take_i32(&axes);
    if (speed > TOP_SPEED || change > TOP_SPEED || braking > TOP_SPEED || braking == 0) return false;
  }
  return true;
}

static bool configure(struct payload *payload) {
  struct payload axes = *payload;
  for (uint8_t field = 0; field < 3 * AXES; field++) take_i32(payload);
  uint8_t inverted_axes = take_u8(payload);
  uint16_t inverted = take_u16(payload), tick_us = take_u16(payload);
  uint16_t frequency = take_u16(payload), power = take_u16(payload);
  bool possible = payload_is_whole(payload) && are_possible(axes) && tick_us == TICK_US && power <= FULL_POWER;
  if (!possible || !tool_set_frequency(frequency)) return false;

  for (uint8_t axis = 0; axis < AXES; axis++) {
    limits[axis].speed = take_i32(&axes);
    limits[axis].change = take_i32(&axes);
    limits[axis].braking = take_i32(&axes);
  }
  inverted_inputs = inverted & ALL_INPUTS;
  off_power = power;
  stepper_cut(0, off_power, braking_velocity);
  stepper_enable(inverted_axes);
  queue_open = false;
  enter(IDLE);
  if (homing) stop(NOT_HOMED);
  return true;
}

static bool begin(struct payload *payload) {
  uint16_t fractions[AXES];
  for (uint8_t axis = 0; axis < AXES; axis++) fractions[axis] = take_u16(payload);
  uint16_t inputs = take_u16(payload), inactive = take_u16(payload);
  // To watch an input that has no pin would be to move blind.
  if (!payload_is_whole(payload) || inputs & ~ALL_INPUTS) return false;
  if (is_alarm(status.cause)) return true;

  queue_begin(limits, tool_relays());
  stepper_set_fractions(fractions);
  watched = inputs;
  watched_inactive = inactive;
  status.ticks = status.touch_tick = status.touch_slot = 0;
  status.cause = NO_CAUSE;
  queue_open = true;
  in_motion = false;
  return true;
}

// Takes the fields that end a payload: one number for each axis.
static bool take_axes(struct payload *payload, int32_t values[AXES]) {
  for (uint8_t axis = 0; axis < AXES; axis++) values[axis] = take_i32(payload);
  return payload_is_whole(payload);
}

static bool retract(struct payload *payload) {
  uint16_t bytes = take_u16(payload);
  int32_t velocity[AXES];
  if (!take_axes(payload, velocity)) return false;
  if (queue_open) queue_retract(bytes, velocity);
  return true;
}

static bool place(struct payload *payload) {
  int32_t position[AXES];
  if (!take_axes(payload, position)) return false;
  memcpy(status.position, position, sizeof position);
  enter(IDLE);
  return true;
}

static bool store(struct payload *payload) {
  uint8_t page = take_u8(payload);
  if (page >= STORAGE_PAGES || payload->left != STORAGE_PAGE_BYTES) return false;
  memory_write_page(page, payload->at);
  return true;
}

// Commands that were on their way when the motion ended early find the queue closed, and do nothing.
static bool carry_out(enum command kind, struct payload *payload) {
  bool idle = status.state == IDLE;
  switch (kind) {
    case CONFIGURE:
      return !is_moving() && configure(payload);
    case BEGIN:
      return idle && begin(payload);
    case MOVE:
      return !queue_open || queue_append(payload->at, payload->left);
    case GO:
      if (queue_open && idle) enter(RUNNING);
      return true;
    case RETRACT:
      return retract(payload);
    case STOP:
      if (queue_open) stop(ASKED);
      else motion_interrupt(ASKED);
      return true;
    case LOCK:
      if (idle) stop(NOT_HOMED);
      return idle;
    case UNLOCK:
    case HOMING:
      if (!idle) return false;
      homing = kind == HOMING;
      if (!(status.inputs & STOP_BUTTON)) status.cause = NO_CAUSE;
      enter(IDLE);
      return true;
    case PLACE:
      return idle && place(payload);
    case STORE:
      return idle && store(payload);
    default:
      return false;
  }
}

void motion_execute(enum command kind, struct payload *payload) {
  if (!carry_out(kind, payload)) stop(BAD_COMMAND);
}

bool motion_finish_command(void) {
  if (!queue_open || !queue_is_checking()) return true;
  enum cause refusal = queue_check();
  if (refusal) stop(refusal);
  return false;
}

void motion_init(void) {
  tool_init();
  stepper_init();
  inputs_init();
  status.cause = memory_recall(status.position);
}

uint8_t *motion_put_status(uint8_t *at) {
  at = put_u8(at, status.state);
  at = put_u8(at, status.cause);
  at = put_u16(at, status.inputs);
  at = put_u16(at, tool_power());
  at = put_u8(at, tool_relays());
  at = put_u16(at, queue_bytes_written());
  at = put_u16(at, queue_bytes_read());
  at = put_u16(at, status.ticks);
  at = put_u16(at, status.touch_tick);
  at = put_u8(at, status.touch_slot);
  for (uint8_t axis = 0; axis < AXES; axis++) at = put_i32(at, status.position[axis]);
  return at;
}
