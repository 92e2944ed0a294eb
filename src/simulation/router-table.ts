// A router's table to practise on: a block with a bore, a touch plate on its front left corner, and the tool sensor.
import type { Machine } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';
import type { BoardOptions } from './boards.js';

/** In mm. The plate's lips are as thick as its top. */
const BLOCK = [100, 80];
const PLATE = { size: 25, thickness: 5 };
const BORE_DIAMETER = 20;
const SENSOR = { halfWidth: 10, belowSearch: 25 };
/** Of the block's corner, as shares of the travel from its low end, and as a place for an axis with no travel. */
const CORNER = { shares: [0.25, 0.25, 0.4], place: [20, 20, -30] };

export interface RouterTable extends BoardOptions {
  readonly cutter: { diameter: number; length: number };
  /** In machine coordinates: the block's top front left corner, and the centre of the bore in its top. */
  readonly corner: Vec3;
  readonly bore: { readonly centre: readonly [number, number]; readonly diameter: number };
  readonly plateThickness: number;
}

export function routerTableFor({ axes, toolSensor }: Machine): RouterTable {
  const [x, y, top] = axes.map(({ travel }, axis) =>
    travel ? Math.round(travel[0] + CORNER.shares[axis] * (travel[1] - travel[0])) : CORNER.place[axis],
  );
  const { size, thickness } = PLATE;
  const bore = { centre: [x + 0.75 * BLOCK[0], y + 0.75 * BLOCK[1]], diameter: BORE_DIAMETER } as const;
  const boxes: NonNullable<BoardOptions['boxes']>[number][] = [
    { min: [x, y], max: [x + BLOCK[0], y + BLOCK[1]], top, bore },
    { min: [x - thickness, y - thickness], max: [x + size, y + size], top: top + thickness },
  ];
  if (toolSensor) {
    const [[sensorX, sensorY, searchZ], { halfWidth, belowSearch }] = [toolSensor.position, SENSOR];
    const [min, max] = [-halfWidth, halfWidth].map((by) => [sensorX + by, sensorY + by] as const);
    boxes.push({ min, max, top: searchZ - belowSearch });
  }
  // Homed, Grbl counts its travel down from zero.
  const homes = axes.every(({ travel }) => travel?.[1] === 0);
  return { boxes, cutter: { diameter: 6, length: 0 }, homes, corner: [x, y, top], bore, plateThickness: thickness };
}
