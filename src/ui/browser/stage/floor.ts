import { type Box3, BufferGeometry, LineBasicMaterial, LineSegments, Vector3 } from 'three';

/** A grid under the job, in round millimetres. */
export class Floor extends LineSegments<BufferGeometry, LineBasicMaterial> {
  readonly pitch: number;

  constructor({ min, max }: Box3) {
    const rough = Math.max(max.x - min.x, max.y - min.y, 1) / 16;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const pitch = decade * ([1, 2, 5].find((step) => step * decade >= rough) ?? 10);
    const marks = (low: number, high: number): number[] => {
      const [first, last] = [Math.floor(low / pitch - 0.3), Math.ceil(high / pitch + 0.3)];
      return Array.from({ length: last - first + 1 }, (_, step) => (first + step) * pitch);
    };
    const ends = (values: number[]): number[] => [values[0], values[values.length - 1]];
    const [xs, ys] = [marks(min.x, max.x), marks(min.y, max.y)];
    const points = [
      ...xs.flatMap((x) => ends(ys).map((y) => new Vector3(x, y, min.z))),
      ...ys.flatMap((y) => ends(xs).map((x) => new Vector3(x, y, min.z))),
    ];
    super(new BufferGeometry().setFromPoints(points), new LineBasicMaterial({ depthWrite: false }));
    this.pitch = pitch;
  }
}
