// phstep's firmware for the Arduino Uno. The host plans; this follows, and stops safely when it cannot.
//
//   link ─ frames → main ─ commands → motion ─ records → queue ─ ticks → stepper ─ pulses
#include <avr/interrupt.h>
#include <avr/wdt.h>

#include "link.h"
#include "memory.h"
#include "motion.h"
#include "stepper.h"

enum { HOST_TIMEOUT_MS = 750, STATUS_PERIOD_MS = 20 };

static uint8_t stamp, expected;
static uint16_t silent_ms = HOST_TIMEOUT_MS;
static uint8_t unreported_ms = STATUS_PERIOD_MS;  // so that a host hears of a reset at once
static bool identity_due;

// A command out of turn is a repeat, or follows one that was lost. The status tells the host which.
static void receive(const struct frame *frame) {
  stamp = frame->stamp;
  silent_ms = 0;
  unreported_ms = STATUS_PERIOD_MS;
  if (frame->kind == HELLO) {
    motion_interrupt(HOST_LOST);
    expected = 0;
    identity_due = true;
  } else if (frame->kind != POLL && frame->sequence == expected) {
    expected++;
    motion_obey(frame);
  }
}

static void reply(void) {
  if (identity_due) {
    struct identity identity = {.version = VERSION, .queue_bytes = QUEUE_BYTES};
    memory_read_note(identity.note);
    link_send(stamp, expected, IDENTITY, &identity, sizeof identity);
    identity_due = false;
  } else if (unreported_ms >= STATUS_PERIOD_MS) {
    link_send(stamp, expected, STATUS, motion_status(), sizeof(struct status));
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
    const struct frame *frame = link_receive();
    if (frame) receive(frame);
    if (link_flush()) reply();
  }
}
