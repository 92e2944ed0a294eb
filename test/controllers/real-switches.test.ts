// What needs switches or the tool's pin, on the real images of our firmware and of Grbl 1.1h, in real time on simavr.
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { connect } from '../../src/operate/operator.js';
import { IMAGE } from '../support/avr-board.js';
import { reference } from '../support/machines.js';
import { hasGrbl, hasRig, startGrbl, startRig } from '../support/rig.js';

const STEPS_PER_MM = 80;

for (const [controller, isThere] of Object.entries({ phstep: hasRig(), grbl: hasGrbl() })) {
  /** The switches close `limit` mm up each axis, and the probe touches at the height `plate`. */
  async function shop({ axis = {}, kind = 'laser', settings = {}, limit = 999, plate = -999 }) {
    const axes = reference.axes.map((each) => ({ ...each, ...axis }));
    const machine = { ...reference, controller, axes, tool: { ...reference.tool, kind, spinUp: 0 } };
    const switches = [limit, plate].map((mm) => mm * STEPS_PER_MM);
    const rig = await (controller === 'grbl' ? startGrbl(machine, settings, switches) : startRig(IMAGE, switches));
    onTestFinished(rig.remove);
    const operator = await connect(rig.port, { machine, stateFolder: rig.folder });
    onTestFinished(() => operator.close());
    const run = async (job, options = {}) =>
      operator.run(await operator.prepare(await openJobFrom('job.nc', job, machine)), options);
    /** Ends the emulator, and gives the motors' position and the tool's output at each pulse. */
    const trail = async () => {
      await operator.close();
      await rig.stop();
      const at = { x: 0, y: 0, z: 0 };
      return Array.from(
        readFileSync(rig.steps, 'utf8').matchAll(/(.+),(.),(.+),(.+)/g),
        ([, time, name, step, tool]) => {
          at[name] = step / STEPS_PER_MM;
          return { ...at, time: Number(time), tool: tool / 255 };
        },
      );
    };
    return { operator, run, trail };
  }
  const near = (mm) => expect.closeTo(mm, 1);

  describe.runIf(isThere)(`the image of ${controller}`, { timeout: 120_000 }, () => {
    test('homes to 1 mm from each switch, and then keeps to the travel', async () => {
      const settings = { 22: 1, 24: 300, 25: 900, 26: 20 };
      const { operator, trail } = await shop({ axis: { travel: [-50, 0], home: 'max' }, limit: 3, settings });
      await operator.home();
      await expect(operator.jog({ x: 2 })).rejects.toThrow(/outside the travel/);
      await operator.jog({ x: -2 });
      expect((await trail()).at(-1)).toMatchObject({ x: near(0), y: near(2), z: near(2) });
    });

    test('goes on from a zero that is probed in a tool change', async () => {
      const { operator, run, trail } = await shop({ plate: -2, kind: 'spindle' });
      const onPause = () => operator.jog({ y: 2 }).then(() => operator.probe({ thickness: 1, feed: 8 }));
      await run('M3 S1000\nG1 X1 F1200\nT2 M6\nM3\nG0 Z2\nG1 X3 Z-0.5', { onPause });
      const pulses = await trail();
      expect(pulses.filter(({ y, tool }) => y > 0 && tool > 0)).toEqual([]);
      expect(pulses.at(-1)).toMatchObject({ x: 3, y: 0, z: near(-3.5), tool: 1 });
    });

    test('runs a job that probes towards the plate and away from it, and stores its zero', async () => {
      const { operator, run, trail } = await shop({ plate: -2, kind: 'spindle' });
      await run(`G61 G38.3 Z-1 F600\n#1=#5070\nG38.2 Z-9 F900\nG38.4 Z0 F60\nG0 Z-1\nG38.2 Z-9 F900\nG10 L20 P1 Z0
        G0 Z1\nM3 S1000\nG1 X[5+#5063+#1]`);
      expect(operator.status.workOffset[2]).toBeCloseTo(-2, 1.6);
      const pulses = await trail();
      expect(Math.min(...pulses.map(({ z }) => z))).toBeLessThan(-2.1);
      expect(pulses.filter(({ x, tool }) => x === 0 && tool > 0)).toEqual([]);
      expect(pulses.at(-1)).toMatchObject({ x: expect.closeTo(3, 1.6), z: expect.closeTo(-1, 1.6), tool: 1 });
    });

    test("sets a laser's power by its speed, and leaves it off in rapids", async () => {
      const { run, trail } = await shop({});
      await run('M3 S800\nG1 X20 F3600\nG4 P0\nG0 X30');
      const pulses = await trail();
      for (const from of [0.5, 10, 18.5]) {
        const part = pulses.filter(({ x }) => x >= from && x <= from + 1);
        const speed = 1 / (part.at(-1).time - part[0].time);
        const output = part.reduce((sum, { tool }) => sum + tool, 0) / part.length;
        expect(Math.abs(output - (0.8 * speed) / 60)).toBeLessThan(0.06);
      }
      expect(new Set(pulses.filter(({ x }) => x > 20).map(({ tool }) => tool))).toEqual(new Set([0]));
    });

    test('halts at a limit switch that closes in a cut, and says so', async () => {
      const { run, trail } = await shop({ limit: 5, settings: { 21: 1 } });
      await expect(run('M3 S800\nG1 X20 F1200')).rejects.toThrow(/limit switch/);
      expect(Math.abs((await trail()).at(-1).x - 5)).toBeLessThan(0.2);
    });
  });
}
