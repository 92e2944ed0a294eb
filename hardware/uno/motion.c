#include "motion.h"

#include <stdlib.h>
#include <string.h>

#include "inputs.h"
#include "memory.h"
#include "queue.h"

static struct status status;
static struct settings settings;
static uint8_t watched;
static bool queue_open;  // from BEGIN until something ends the motion early
static bool in_motion;   // whether the newest tick moves
static bool homing;      // from HOMING to UNLOCK, so that a host that is lost halfway leaves the machine locked

static struct tick braking;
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
  stepper_cut(2, braking.velocity);
  braking_ticks = 0;
  for (uint8_t axis = 0; axis < AXES; axis++) {
    uint32_t step = settings.axis[axis].braking, ticks = (labs(braking.velocity[axis]) + step - 1) / step;
    if (ticks > braking_ticks) braking_ticks = ticks;
  }
}

static void stop(enum cause cause) {
  bool first = queue_open || status.state == IDLE;
  if (!is_alarm(status.cause) && (first || is_alarm(cause))) status.cause = cause;
  if (is_alarm(cause) || !is_moving()) {
    stepper_cut(0, braking.velocity);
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
    const struct tick *tick = queue_take();
    if (!tick) return stop(IMPOSSIBLE_MOVE);
    in_motion = tick->velocity[0] || tick->velocity[1] || tick->velocity[2];
    stepper_push(tick);
  }
}

// Two ticks at a time gain on the clock, and leave time for the link between the divisions.
static void feed_braking(void) {
  for (uint8_t i = 0; i < 2 && braking_ticks && stepper_has_room(); i++, braking_ticks--) {
    for (uint8_t axis = 0; axis < AXES; axis++) braking.velocity[axis] -= braking.velocity[axis] / (int32_t)braking_ticks;
    stepper_push(&braking);
  }
}

static void watch_inputs(void) {
  struct inputs inputs = inputs_read(settings.inverted_inputs);
  status.inputs = inputs.active;
  if (status.state == UNCONFIGURED) return;
  if (inputs.active & STOP_BUTTON && (is_moving() || !is_alarm(status.cause))) stop(STOP_PRESSED);
  if (is_moving() && inputs.hit & ~watched) stop(LIMIT_HIT);
  if (status.state == RUNNING && inputs.active & watched) {
    status.touch_tick = status.ticks;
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
  struct tool tool = stepper_tool();
  if (is_moving() || tool.power || tool.relays) stop(cause);
}

static bool configure(const struct settings *wanted) {
  for (uint8_t axis = 0; axis < AXES; axis++) {
    uint32_t speed = wanted->axis[axis].speed, change = wanted->axis[axis].change, step = wanted->axis[axis].braking;
    if (speed > TOP_SPEED || change > TOP_SPEED || step > TOP_SPEED || step == 0) return false;
  }
  settings = *wanted;
  stepper_enable(settings.inverted_axes);
  queue_open = false;
  enter(IDLE);
  if (homing) stop(NOT_HOMED);
  return true;
}

static void begin(const struct beginning *beginning) {
  if (is_alarm(status.cause)) return;
  queue_begin(&settings, stepper_tool());
  stepper_set_fractions(beginning->fraction);
  watched = beginning->watched;
  status.ticks = status.touch_tick = 0;
  status.cause = NO_CAUSE;
  queue_open = true;
  in_motion = false;
}

// Commands that were on their way when the motion ended early find the queue closed, and do nothing.
static bool carry_out(const struct frame *command) {
  uint8_t size = command->size;
  bool idle = status.state == IDLE;
  switch (command->kind) {
    case CONFIGURE:
      return size == sizeof settings && !is_moving() && configure(&command->settings);
    case BEGIN:
      if (size != sizeof command->beginning || !idle) return false;
      begin(&command->beginning);
      return true;
    case MOVE: {
      enum cause refusal = queue_open ? queue_append(command->bytes, size) : NO_CAUSE;
      if (refusal) stop(refusal);
      return true;
    }
    case GO:
      if (queue_open && idle) enter(RUNNING);
      return true;
    case RETRACT:
      if (size != sizeof command->retraction) return false;
      if (queue_open) queue_retract(&command->retraction);
      return true;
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
      homing = command->kind == HOMING;
      if (!(status.inputs & STOP_BUTTON)) status.cause = NO_CAUSE;
      enter(IDLE);
      return true;
    case PLACE:
      if (size != sizeof status.position || !idle) return false;
      memcpy(status.position, command->position, size);
      enter(IDLE);
      return true;
    case STORE:
      if (size != NOTE_BYTES || !idle) return false;
      memory_write_note(command->bytes);
      return true;
    default:
      return false;
  }
}

void motion_obey(const struct frame *command) {
  if (!carry_out(command)) stop(BAD_COMMAND);
}

void motion_init(void) {
  stepper_init();
  inputs_init();
  status.cause = memory_recall(status.position);
}

const struct status *motion_status(void) {
  status.tool = stepper_tool();
  status.bytes_written = queue_bytes_written();
  status.bytes_read = queue_bytes_read();
  return &status;
}
