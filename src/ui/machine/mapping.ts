import { type HeightMap, statisticsOf } from '../../job/height-map.js';
import type { RezeroOptions } from '../../operate/mapping.js';
import type { Operator } from '../../operate/operator.js';
import type { GridOptions, MapOptions } from '../../operate/probing/height-map.js';
import type { JobSession } from '../job-session.js';
import { jobOf } from '../preview/job-inputs.js';
import { Declined } from '../problem.js';
import type { MapState } from './state.js';

/** Probes a height map for the open job, and gives it to the job once it is finished. */
export class Mapping {
  /** It is kept after a stop or a lost link, so that no point is probed twice. */
  #unfinished?: HeightMap;

  constructor(
    private readonly jobSession: JobSession,
    private readonly onChange: () => void,
  ) {
    jobSession.on('order', () => this.#keep(undefined));
  }

  get state(): MapState | undefined {
    return this.#unfinished && statisticsOf(this.#unfinished);
  }

  async probe(
    operator: Operator,
    { goesOn, ...options }: GridOptions & MapOptions & { goesOn?: boolean },
  ): Promise<string> {
    const { order } = this.jobSession;
    if (!order) throw new Declined('Open a job first. The map covers its cuts.');
    const plan = async () =>
      operator.planMap(await jobOf({ ...order, options: { ...order.options, heightMap: undefined } }), options);
    const begun = goesOn ? this.#unfinished : await plan();
    if (!begun) throw new Declined('The job has changed since the map was begun. Probe a new one.');
    this.#keep(begun);
    const map = await operator.probeMap(begun, { ...options, onPoint: (soFar) => this.#keep(soFar) });
    this.jobSession.setHeightMap(map);
    return 'The job now follows the map. Take the clip off the tool.';
  }

  async rezero(operator: Operator, options: RezeroOptions): Promise<string> {
    const map = this.jobSession.heightMap;
    if (!map) throw new Declined('The job has no height map.');
    this.jobSession.setHeightMap(await operator.rezeroMap(map, options));
    return 'Z is zeroed so that the map holds for this tool. Take the clip off the tool.';
  }

  #keep(map: HeightMap | undefined): void {
    this.#unfinished = map;
    this.onChange();
  }
}
