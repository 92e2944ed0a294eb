// The committed firmware image on avr8js, behind the same interface as the models.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as avr from 'avr8js';
import { Wiring } from '../../firmware-sim/phstep/wiring.js';
import { SerialLine } from '../../firmware-sim/serial-line.js';

export const IMAGE = fileURLToPath(new URL('../../hardware/uno/phstep.hex', import.meta.url));

/** The image of the first release, which speaks protocol 1. */
export const FIRST_IMAGE = fileURLToPath(new URL('../hardware/fixtures/protocol-1.hex', import.meta.url));

const HZ = 16e6;
const [RAM_START, RAM_END] = [0x100, 0x900];
const [OCR2A, TCCR2A, COM2A1] = [0xb3, 0xb0, 0x80];
/** The port and pin of each `INPUT` bit, from Grbl's map of the CNC shield. */
const INPUT_PINS = ['B1', 'B2', 'B4', 'C5', 'C0', 'C1', 'C2'];
const UNTOUCHED = 0xa5;

export function flashOf(path) {
  const bytes = new Uint8Array(0x8000);
  for (const [, size, address, data] of readFileSync(path, 'utf8').matchAll(/^:(..)(....)00(\w+)/gm)) {
    bytes.set(Buffer.from(data, 'hex').subarray(0, Number.parseInt(size, 16)), Number.parseInt(address, 16));
  }
  return bytes;
}

export class AvrBoard {
  onStep;
  /** Called at each change of the tool's output: of its duty, or with the option `pwm`, of its pin. */
  onPower;
  /** The shortest of each, in seconds. */
  timing = { high: Infinity, low: Infinity, setUp: Infinity, hold: Infinity };
  eeprom = new avr.EEPROMMemoryBackend(1024);
  #incoming = new SerialLine(115_200);
  #sent = [];
  #bootedAt = 0;

  #image;
  #runsPwm;
  #output = 0;

  constructor(machine, { image = IMAGE, pwm = false, ...options } = {}) {
    this.#image = image;
    this.#runsPwm = pwm;
    this.wiring = new Wiring(machine, options);
    this.powerCycle();
  }

  get now() {
    return this.#bootedAt + (this.cpu?.cycles ?? 0) / HZ;
  }

  get steps() {
    return this.wiring.steps;
  }

  get toolOutput() {
    return this.cpu.data[TCCR2A] & COM2A1 ? this.cpu.data[OCR2A] / 255 : 0;
  }

  isHigh(pin) {
    return this.ports[pin[0]].pinState(Number(pin[1])) === avr.PinState.High;
  }

  /** The longest run of RAM that neither the variables nor the stack have ever touched. */
  get spareRam() {
    const runs = Buffer.from(this.cpu.data.subarray(RAM_START)).toString('latin1').match(/\xa5+/g) ?? [];
    return Math.max(0, ...runs.map((run) => run.length));
  }

  write(bytes) {
    this.#incoming.send(this.now, Uint8Array.from(bytes));
  }

  advance(until) {
    while (this.now < until) {
      const { cpu } = this;
      this.#setInputs();
      if (this.#incoming.nextByteAt <= this.now) this.usart.writeByte(this.#incoming.takeByte(), true);
      const end = (Math.min(until, this.#incoming.nextByteAt, this.now + 2e-4) - this.#bootedAt) * HZ;
      do {
        avr.avrInstruction(cpu);
        cpu.tick();
        if (this.onPower) this.#watchTool();
      } while (cpu.cycles < end && this.cpu === cpu);
      if (this.#sent.length > 1 && this.#sent.at(-1) === 0xc0) return Uint8Array.from(this.#sent.splice(0));
    }
    return new Uint8Array();
  }

  powerCycle() {
    this.#boot(new Uint8Array(RAM_END - RAM_START).fill(UNTOUCHED));
  }

  /** Writes the committed image, and leaves the EEPROM as it is. */
  flash() {
    this.#image = IMAGE;
    this.powerCycle();
  }

  /** Registers start afresh, and RAM stays. */
  pressReset() {
    this.#boot(this.cpu.data.slice(RAM_START, RAM_END));
  }

  /** Overwrites the instruction that the main loop is about to run with a jump to itself. */
  hang() {
    while (!this.cpu.interruptsEnabled) avr.avrInstruction(this.cpu);
    this.cpu.progMem[this.cpu.pc] = 0xcfff;
  }

  #boot(ram) {
    this.#bootedAt = this.now;
    const cpu = new avr.CPU(new Uint16Array(flashOf(this.#image).buffer), RAM_END - RAM_START);
    cpu.data.set(ram, RAM_START);
    this.cpu = cpu;
    const [B, C, D] = [avr.portBConfig, avr.portCConfig, avr.portDConfig].map((port) => new avr.AVRIOPort(cpu, port));
    this.ports = { B, C, D };
    this.usart = new avr.AVRUSART(cpu, avr.usart0Config, HZ);
    this.usart.onByteTransmit = (byte) => this.#sent.push(byte);
    new avr.AVRTimer(cpu, avr.timer1Config);
    if (this.#runsPwm) new avr.AVRTimer(cpu, avr.timer2Config);
    new avr.AVREEPROM(cpu, this.eeprom);
    new avr.AVRWatchdog(cpu, avr.watchdogConfig, new avr.AVRClock(cpu, HZ));
    cpu.reset = () => this.pressReset();
    this.#watchMotors();
  }

  #setInputs() {
    const { low } = this.wiring;
    INPUT_PINS.forEach(([port, pin], bit) => void this.ports[port].setPin(Number(pin), !(low & (1 << bit))));
  }

  #watchTool() {
    const output = this.#runsPwm ? Number(this.ports.B.pinState(3) === avr.PinState.High) : this.toolOutput;
    if (output === this.#output) return;
    this.#output = output;
    this.onPower(this.now, output);
  }

  #watchMotors() {
    const edges = [0, 1, 2].map(() => ({ rise: -1, fall: -1, turn: -1 }));
    const note = (name, since) => {
      this.timing[name] = Math.min(this.timing[name], this.now - since);
    };
    this.ports.D.addListener((pins, before) =>
      edges.forEach((edge, axis) => {
        const [step, direction] = [4 << axis, 32 << axis];
        if ((pins ^ before) & direction) {
          note('hold', edge.rise);
          edge.turn = this.now;
        }
        if (before & ~pins & step) {
          note('high', edge.rise);
          edge.fall = this.now;
        } else if (pins & ~before & step) {
          note('low', edge.fall);
          note('setUp', edge.turn);
          edge.rise = this.now;
          const position = this.wiring.step(axis, Boolean(pins & direction));
          if (axis === 2) this.#setInputs();
          this.onStep?.(this.now, axis, position);
        }
      }),
    );
  }
}

export class FirstAvrBoard extends AvrBoard {
  constructor(machine, options) {
    super(machine, { ...options, image: FIRST_IMAGE });
  }
}
