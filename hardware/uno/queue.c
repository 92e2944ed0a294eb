// Each record is decoded twice: as it arrives, so that a bad frame is refused whole, and as it runs, since a retraction
// takes the host's word for the velocity.
#include "queue.h"

#include <stddef.h>
#include <string.h>

struct cursor {
  int32_t velocity[AXES], change[AXES];
  uint8_t relays;
  uint16_t count;
  uint8_t *at;
};

static uint8_t ring[QUEUE_BYTES];
static struct cursor reader, writer;
// Counts of bytes: reader.count <= accepted <= writer.count <= received. The last three differ only during a check.
static uint16_t accepted, received;
static const struct axis_limits *limits;

static inline uint8_t *after(uint8_t *at) { return ++at == ring + QUEUE_BYTES ? ring : at; }
static inline bool exceeds(int32_t value, int32_t limit) { return value > limit || value < -limit; }

// Moves on by one tick. False if that breaks a limit. Its power edges go to `tick`, unless that is NULL.
static bool decode(struct cursor *cursor, struct tick *tick) {
  uint8_t *at = cursor->at, size = 0;
#define NEXT_BYTE(into) ((into) = *at, at = after(at), size++)
  uint8_t head;
  NEXT_BYTE(head);
  if (head == SETS_RELAYS) {
    NEXT_BYTE(cursor->relays);
    NEXT_BYTE(head);
  }

  bool possible = true;
  uint8_t edge_count = 0;
  for (uint8_t earliest = 0, another = head & HAS_EDGES; another; edge_count++) {
    struct edge edge;
    NEXT_BYTE(edge.slot);
    NEXT_BYTE(edge.power);
    another = edge.slot & ANOTHER_EDGE;
    edge.slot &= ~ANOTHER_EDGE;
    if (edge.slot < earliest || edge.slot >= SLOTS || edge_count == MAX_EDGES) {
      possible = false;
      break;
    }
    earliest = edge.slot + 1;
    if (tick) tick->edges[edge_count] = edge;
  }
  if (tick) tick->edge_count = edge_count;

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
    int32_t velocity = cursor->velocity[axis] += change;
    if (exceeds(change, limits[axis].change) || exceeds(velocity, limits[axis].speed)) possible = false;
  }
  cursor->at = at;
  cursor->count += size;
  return possible;
}

static uint16_t waiting(void) { return accepted - reader.count; }

void queue_begin(const struct axis_limits axis_limits[AXES], uint8_t relays) {
  limits = axis_limits;
  reader = (struct cursor){.relays = relays, .at = ring};
  writer = reader;
  accepted = received = 0;
}

bool queue_append(const uint8_t *records, uint8_t size) {
  if (size > QUEUE_BYTES - waiting()) return false;
  uint8_t *at = writer.at;
  for (uint8_t i = 0; i < size; i++, at = after(at)) *at = records[i];
  received += size;
  return true;
}

bool queue_is_checking(void) { return accepted != received; }

enum cause queue_check(void) {
  bool possible = decode(&writer, NULL);
  if ((int16_t)(writer.count - received) > 0) return BAD_COMMAND;
  if (!possible) return IMPOSSIBLE_MOVE;
  if (writer.count == received) accepted = received;
  return NO_CAUSE;
}

void queue_retract(uint16_t bytes, const int32_t velocity[AXES]) {
  if (bytes > waiting()) return;
  int16_t index = writer.at - ring - bytes;
  writer.at = ring + (index < 0 ? index + QUEUE_BYTES : index);
  accepted = received = writer.count -= bytes;
  memcpy(writer.velocity, velocity, sizeof writer.velocity);
}

bool queue_is_empty(void) { return waiting() == 0; }

bool queue_take(struct tick *tick) {
  if (!decode(&reader, tick) || waiting() > QUEUE_BYTES) return false;
  memcpy(tick->velocity, reader.velocity, sizeof tick->velocity);
  tick->relays = reader.relays;
  return true;
}

uint16_t queue_bytes_written(void) { return accepted; }
uint16_t queue_bytes_read(void) { return reader.count; }
