// Each record is decoded twice: as it arrives, so that a bad frame is refused whole, and as it runs, since a retraction
// takes the host's word for the velocity.
#include "queue.h"

#include <stddef.h>
#include <string.h>

struct cursor {
  struct tick tick;
  int32_t change[AXES];
  uint16_t count;
  uint8_t *at;
};

static uint8_t ring[QUEUE_BYTES];
static struct cursor reader, writer;
static const struct settings *limits;

static inline uint8_t *after(uint8_t *at) { return ++at == ring + QUEUE_BYTES ? ring : at; }
static inline bool exceeds(int32_t value, int32_t limit) { return value > limit || value < -limit; }

// Moves on by one tick. False if that breaks a limit.
static bool decode(struct cursor *cursor) {
  uint8_t *at = cursor->at, size = 0;
#define NEXT_BYTE(into) ((into) = *at, at = after(at), size++)
  uint8_t head;
  NEXT_BYTE(head);
  if (head == SETS_RELAYS) {
    NEXT_BYTE(cursor->tick.tool.relays);
    NEXT_BYTE(head);
  }
  if (head & HAS_POWER) NEXT_BYTE(cursor->tick.tool.power);

  bool possible = true;
  for (uint8_t axis = 0, sizes = head; axis < AXES; axis++, sizes >>= 2) {
    int32_t change = 0;
    for (uint8_t i = 0; i < (sizes & 3); i++) {
      uint8_t byte;
      NEXT_BYTE(byte);
      change = i ? change * 256 | byte : (int8_t)byte;
    }
    if (head & RELATIVE) change += cursor->change[axis];
    cursor->change[axis] = change;
    if (!change) continue;
    int32_t velocity = cursor->tick.velocity[axis] += change;
    if (exceeds(change, limits->axis[axis].change) || exceeds(velocity, limits->axis[axis].speed)) possible = false;
  }
  cursor->at = at;
  cursor->count += size;
  return possible;
}

static uint16_t waiting(void) { return writer.count - reader.count; }

void queue_begin(const struct settings *settings, struct tool tool) {
  limits = settings;
  reader = writer = (struct cursor){.tick.tool = tool, .at = ring};
}

enum cause queue_append(const uint8_t *records, uint8_t size) {
  if (size > QUEUE_BYTES - waiting()) return BAD_COMMAND;
  uint8_t *at = writer.at;
  for (uint8_t i = 0; i < size; i++, at = after(at)) *at = records[i];

  struct cursor trial = writer;
  uint16_t end = writer.count + size;
  while ((int16_t)(end - trial.count) > 0)
    if (!decode(&trial)) return IMPOSSIBLE_MOVE;
  if (trial.count != end) return BAD_COMMAND;
  writer = trial;
  return NO_CAUSE;
}

void queue_retract(const struct retraction *retraction) {
  if (retraction->bytes > waiting()) return;
  int16_t index = writer.at - ring - retraction->bytes;
  writer.at = ring + (index < 0 ? index + QUEUE_BYTES : index);
  writer.count -= retraction->bytes;
  memcpy(writer.tick.velocity, retraction->velocity, sizeof writer.tick.velocity);
}

bool queue_is_empty(void) { return waiting() == 0; }

const struct tick *queue_take(void) { return decode(&reader) && waiting() <= QUEUE_BYTES ? &reader.tick : NULL; }

uint16_t queue_bytes_written(void) { return writer.count; }
uint16_t queue_bytes_read(void) { return reader.count; }
