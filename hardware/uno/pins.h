// Every pin, as on the Arduino CNC shield with Grbl 1.1.
#pragma once

#include <avr/io.h>

// Steps on D2 to D4 and directions on D5 to D7, for X, Y and Z. A high direction pin means a falling coordinate.
#define MOTOR_PORT PORTD
#define MOTOR_DDR DDRD
#define STEP_PIN(axis) _BV(PD2 + (axis))
#define STEP_PINS (7 << PD2)
#define DIRECTION_PINS(axes) ((axes) << PD5)

// D8, low to enable the drivers.
#define ENABLE_PORT PORTB
#define ENABLE_DDR DDRB
#define ENABLE_PIN _BV(PB0)

// The tool's power on D11, which is Timer 2's output A, and its direction on D13.
#define TOOL_PORT PORTB
#define TOOL_DDR DDRB
#define POWER_PIN _BV(PB3)
#define REVERSE_PIN _BV(PB5)

// Flood on A3 and mist on A4.
#define COOLANT_PORT PORTC
#define COOLANT_DDR DDRC
#define FLOOD_PIN _BV(PC3)
#define MIST_PIN _BV(PC4)

// Limit switches on D9, D10 and D12, pulled up.
#define LIMIT_PORT PORTB
#define LIMIT_LEVELS PINB
#define X_LIMIT_PIN _BV(PB1)
#define Y_LIMIT_PIN _BV(PB2)
#define Z_LIMIT_PIN _BV(PB4)

// Stop on A0, hold on A1, resume on A2 and the probe on A5, pulled up.
#define CONTROL_PORT PORTC
#define CONTROL_LEVELS PINC
#define STOP_PIN _BV(PC0)
#define HOLD_PIN _BV(PC1)
#define RESUME_PIN _BV(PC2)
#define PROBE_PIN _BV(PC5)
#define PROBE_INTERRUPT PCINT1_vect
#define PROBE_INTERRUPT_MASK PCMSK1
#define PROBE_INTERRUPT_ENABLE _BV(PCIE1)
