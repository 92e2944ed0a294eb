#include "link.h"

#include <avr/interrupt.h>
#include <util/crc16.h>

enum { END = 0xc0, ESCAPE = 0xdb, ESCAPED_END = 0xdc, ESCAPED_ESCAPE = 0xdd };
enum { SIZE_AT, STAMP_AT, SEQUENCE_AT, KIND_AT, HEADER_BYTES };
enum { CRC_BYTES = 2, INBOX_BYTES = 128 };
#define BAUD 115200
#define CRC_SEED 0xffff
#define CRC_RESIDUE 0xf0b8  // what the CRC comes to over an intact frame and its own CRC

static volatile uint8_t inbox[INBOX_BYTES], inbox_head;
static uint8_t inbox_tail;

// One END, the longest reply and its CRC, and another END.
static uint8_t outbox[1 + HEADER_BYTES + MAX_REPLY + CRC_BYTES + 1], outbox_size, outbox_sent;

void link_init(void) {
  UCSR0A = _BV(U2X0);
  UBRR0 = (F_CPU / 8 + BAUD / 2) / BAUD - 1;
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

// An overflow only damages frames, and those are sent again.
ISR(USART_RX_vect) {
  uint8_t head = inbox_head;
  inbox[head] = UDR0;
  inbox_head = (head + 1) % INBOX_BYTES;
}

static uint16_t crc_of(const uint8_t *bytes, uint8_t size) {
  uint16_t crc = CRC_SEED;
  while (size--) crc = _crc_ccitt_update(crc, *bytes++);
  return crc;
}

bool link_receive(struct frame *frame) {
  static uint8_t bytes[HEADER_BYTES + MAX_PAYLOAD + CRC_BYTES];
  static uint8_t filled;
  static bool escaped;

  while (inbox_tail != inbox_head) {
    uint8_t byte = inbox[inbox_tail];
    inbox_tail = (inbox_tail + 1) % INBOX_BYTES;
    if (byte == END) {
      uint8_t size = filled;
      filled = escaped = 0;
      bool whole = size <= sizeof bytes && size == HEADER_BYTES + bytes[SIZE_AT] + CRC_BYTES;
      if (!whole || crc_of(bytes, size) != CRC_RESIDUE) continue;
      *frame = (struct frame){bytes[STAMP_AT], bytes[SEQUENCE_AT], bytes[KIND_AT], {bytes + HEADER_BYTES, bytes[SIZE_AT]}};
      return true;
    } else if (byte == ESCAPE) {
      escaped = true;
    } else {
      if (escaped) byte = byte == ESCAPED_END ? END : ESCAPE;
      escaped = false;
      if (filled < sizeof bytes) bytes[filled] = byte;
      if (filled <= sizeof bytes) filled++;
    }
  }
  return false;
}

bool link_flush(void) {
  if (outbox_sent == outbox_size) return true;
  if (bit_is_clear(UCSR0A, UDRE0)) return false;
  uint8_t *byte = &outbox[outbox_sent];
  bool inside = outbox_sent > 0 && outbox_sent < outbox_size - 1;
  if (inside && (*byte == END || *byte == ESCAPE)) {
    UDR0 = ESCAPE;
    *byte = *byte == END ? ESCAPED_END : ESCAPED_ESCAPE;
  } else {
    UDR0 = *byte;
    outbox_sent++;
  }
  return false;
}

uint8_t *link_reply(void) { return outbox + 1 + HEADER_BYTES; }

void link_send(uint8_t stamp, uint8_t sequence, enum reply kind, uint8_t *end) {
  uint8_t *header = put_u8(outbox, END);
  header[SIZE_AT] = end - link_reply();
  header[STAMP_AT] = stamp;
  header[SEQUENCE_AT] = sequence;
  header[KIND_AT] = kind;
  end = put_u16(end, ~crc_of(header, end - header));
  outbox_size = put_u8(end, END) - outbox;
  outbox_sent = 0;
}
