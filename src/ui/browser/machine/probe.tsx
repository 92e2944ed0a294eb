import type { FunctionComponent } from 'preact';
import type { PageCommand } from '../../commands.js';
import { remembered } from '../parts/remembered.js';
import { Select } from '../parts/select.js';
import { machineSession } from '../server.js';
import { jobMap } from './height-map.js';
import { canMove } from './link.js';
import { Action, needed, Row, type Setting, SettingRow, setting } from './settings.js';

/** The plate and the cutter have no default, since a wrong one would set a wrong zero. */
const plate = setting('Plate thickness', { name: 'Plate', unit: 'mm', placeholder: 'thickness', min: 0 });
const cutter = setting('Cutter diameter', { name: 'Cutter', unit: 'mm', placeholder: 'diameter', min: 0 });
const lip = setting('Plate sides', { name: 'Sides', unit: 'mm', placeholder: 'as thick as its top', min: 0 });
const reach = setting('Reach past the plate', { name: 'Reach', unit: 'mm', placeholder: '20', above: 0 });
const depth = setting('Search distance', { name: 'Distance', unit: 'mm', placeholder: '20; for a map 10', above: 0 });
const feed = setting('Search feed', { name: 'Feed', unit: 'mm/min', placeholder: '120', above: 0 });

const spacing = setting('Map spacing', { name: 'Spacing', unit: 'mm', placeholder: '10', above: 0 });
const clearance = setting('Map clearance', { name: 'Lift', unit: 'mm', placeholder: '2', above: 0 });

const search = () => ({ depth: depth.number.value, feed: feed.number.value && feed.number.value / 60 });

interface Cycle {
  readonly name: string;
  readonly button: string;
  /** Where the tool has to stand. */
  readonly advice: string;
  readonly settings: readonly Setting[];
  readonly rare?: readonly Setting[];
  command(): PageCommand;
  /** More buttons, under its own. */
  readonly More?: FunctionComponent;
}

const cornerCycle = (corner: 'front-left' | 'front-right' | 'back-left' | 'back-right'): Cycle => ({
  name: `Corner, ${corner.replace('-', ' ')}`,
  button: 'Probe corner',
  advice: 'Start above a plate that hooks over the corner. This zeroes X, Y and Z.',
  settings: [plate, cutter],
  rare: [lip, reach],
  command: () => ({
    do: 'probe corner',
    corner,
    thickness: needed(plate),
    diameter: needed(cutter),
    lip: lip.number.value,
    reach: reach.number.value,
    ...search(),
  }),
});

function sideCycle(toward: 'x+' | 'x-' | 'y+' | 'y-'): Cycle {
  const way = toward.toUpperCase().replace('-', '−');
  return {
    name: `Side, moving in ${way}`,
    button: `Probe ${way}`,
    advice: `Start beside the plate. The tool moves in ${way}, and zeroes the face behind the plate.`,
    settings: [plate, cutter],
    command: () => ({ do: 'probe', toward, thickness: needed(plate), diameter: needed(cutter), ...search() }),
  };
}

const mapCommand = (goesOn?: boolean): PageCommand => ({
  do: 'probe map',
  goesOn,
  spacing: spacing.number.value,
  clearance: clearance.number.value,
  ...search(),
});

function MapActions() {
  const { map, task } = machineSession.value;
  return (
    <>
      {map && task !== 'map' && (
        <Action isReady={canMove.value} command={() => mapCommand(true)}>
          Go on after point {map.probed} of {map.points}
        </Action>
      )}
      {jobMap.value && (
        <Action
          isReady={canMove.value}
          title="After a tool change: touch the work below the tool"
          command={() => ({ do: 'rezero map', ...search() })}
        >
          Zero Z for the map
        </Action>
      )}
    </>
  );
}

const CYCLES: readonly Cycle[] = [
  {
    name: 'Top of the work',
    button: 'Probe Z',
    advice: 'Start above the plate, with its clip on the tool. This zeroes Z under the plate.',
    settings: [plate],
    command: () => ({ do: 'probe', thickness: needed(plate), ...search() }),
  },
  ...(['front-left', 'front-right', 'back-left', 'back-right'] as const).map(cornerCycle),
  ...(['x+', 'x-', 'y+', 'y-'] as const).map(sideCycle),
  {
    name: 'Centre of a bore',
    button: 'Probe bore',
    advice: 'Start inside the bore. This zeroes X and Y at its centre.',
    settings: [cutter],
    command: () => ({ do: 'probe bore', diameter: cutter.number.value, ...search() }),
  },
  {
    name: 'Height map',
    button: 'Probe the map',
    advice: "Zero on the top of the work first, and leave the clip on. This probes a grid over the job's cuts.",
    settings: [spacing],
    rare: [clearance],
    command: mapCommand,
    More: MapActions,
  },
];

const NAMES = CYCLES.map(({ name }) => name);
const chosen = remembered('Probing cycle', NAMES[0], (stored) => NAMES.includes(String(stored)));

export function Probe() {
  const { button, advice, settings, rare = [], command, More } = CYCLES[NAMES.indexOf(chosen.value)];
  const rows = (list: readonly Setting[]) => list.map((each) => <SettingRow key={each.label} of={each} />);
  const more = [...rare, depth, feed];
  const given = more.filter(({ number }) => number.value !== undefined).length;
  const choose = (name: string): void => {
    chosen.value = name;
  };
  return (
    <>
      <Row name="Find">
        <Select label="What to probe" value={chosen.value} options={NAMES} onChoose={choose} />
      </Row>
      {rows(settings)}
      <p class="muted">{advice}</p>
      <Action isReady={canMove.value} command={command}>
        {button}
      </Action>
      {More && <More />}
      <details>
        <summary>More settings{given > 0 && ` (${given} set)`}</summary>
        <div class="stack">{rows(more)}</div>
      </details>
    </>
  );
}
