// phstep's firmware for the Arduino Uno. The host plans; this follows, and stops safely when it cannot.
//
//   link ─ frames → main ─ commands → motion ─ records → queue ─ ticks → stepper ─ pulses, power
#include <avr/interrupt.h>
#include <avr/wdt.h>

#include "link.h"
#include "memory.h"
#include "motion.h"
#include "stepper.h"
#include "tool.h"

enum { HOST_TIMEOUT_MS = 750, STATUS_PERIOD_MS = 20 };

static uint8_t stamp, expected;
static uint16_t silent_ms = HOST_TIMEOUT_MS;
static uint8_t unreported_ms = STATUS_PERIOD_MS;  // so that a host hears of a reset at once
static bool identity_due;
static uint8_t next_page = STORAGE_PAGES;  // the pages of the storage follow the identity

// A command out of turn is a repeat, or follows one that was lost. The status tells the host which.
static void receive(struct frame *frame) {
  stamp = frame->stamp;
  silent_ms = 0;
  unreported_ms = STATUS_PERIOD_MS;
  if (frame->kind == HELLO) {
    motion_interrupt(HOST_LOST);
    expected = 0;
    identity_due = true;
    next_page = 0;
  } else if (frame->kind != POLL && frame->sequence == expected) {
    expected++;
    motion_execute(frame->kind, &frame->payload);
  }
}

static uint8_t *put_identity(uint8_t *at) {
  at = put_u8(at, VERSION);
  at = put_u8(at, AXES);
  at = put_u16(at, TICK_US);  // the shortest tick
  at = put_u16(at, TICK_US);  // and the longest
  at = put_i32(at, STEP_RATE);
  at = put_u16(at, QUEUE_BYTES);
  at = put_u8(at, MAX_PAYLOAD);
  at = put_u16(at, FULL_POWER);
  at = put_u8(at, SLOTS);
  at = put_u8(at, MAX_EDGES);
  at = put_u8(at, STORAGE_PAGES);
  for (uint8_t choice = 0; choice < PWM_CHOICES; choice++) at = put_u16(at, tool_frequency(choice));
  return at;
}

static uint8_t *put_page(uint8_t *at, uint8_t page) {
  at = put_u8(at, page);
  memory_read_page(page, at);
  return at + STORAGE_PAGE_BYTES;
}

static void reply(void) {
  if (identity_due) {
    link_send(stamp, expected, IDENTITY, put_identity(link_reply()));
    identity_due = false;
  } else if (next_page < STORAGE_PAGES) {
    link_send(stamp, expected, PAGE, put_page(link_reply(), next_page++));
  } else if (unreported_ms >= STATUS_PERIOD_MS) {
    link_send(stamp, expected, STATUS, motion_put_status(link_reply()));
    unreported_ms = 0;
  }
}

static void watch_host(void) {
  if (silent_ms == HOST_TIMEOUT_MS) return;
  if (unreported_ms < STATUS_PERIOD_MS) unreported_ms++;
  if (++silent_ms == HOST_TIMEOUT_MS) motion_interrupt(HOST_LOST);
}

int main(void) {
  MCUSR = 0;
  wdt_enable(WDTO_60MS);
  motion_init();
  link_init();
  sei();

  for (uint8_t clock = 0;;) {
    if (clock != stepper_clock()) {
      wdt_reset();  // only if both the interrupt and this loop are alive
      for (; clock != stepper_clock(); clock++) watch_host();
      motion_update();
    }
    bool can_reply = link_flush();
    // A status tells the host that its command is done, so it must wait for that.
    if (!motion_finish_command()) continue;
    if (can_reply) reply();
    struct frame frame;
    if (link_receive(&frame)) receive(&frame);
  }
}
