import { useSignal } from '@preact/signals';
import type { JobOptions } from '../../../job/job-options.js';
import { CUT_SETTINGS, type Layer, type LayerSettings } from '../../../job/layer.js';
import { layerNamed, settingsIn } from '../../layers.js';
import { visible } from '../format.js';
import { openFile, pickFile } from '../open-file.js';
import { Icon } from '../parts/icon.js';
import { Select } from '../parts/select.js';
import { download } from '../save-file.js';
import { act, isBusy, job, jobSession, sendChange } from '../server.js';
import { AMOUNTS, AmountField, setOptions } from './options.js';
import { Check, Fold, Labelled, Link } from './parts.js';

interface Row {
  readonly layer: Layer;
  readonly settings: LayerSettings;
}

const KINDS = { colour: 'By colour', name: 'By name' } as const;
/** A drawing with a colour for each shape would bury the page in fields. */
const MOST_ROWS = 60;

/** The layers that the options name, and then the others of this kind. Those are cut only if none is named. */
function rowsOf(layers: readonly Layer[], options: JobOptions, kind: Layer['kind']): Row[] {
  const named = settingsIn(options).flatMap((settings): Row[] => {
    const layer = layerNamed(layers, settings.name);
    return layer ? [{ layer, settings }] : [];
  });
  const others = layers.filter((layer) => layer.kind === kind && !named.some((row) => row.layer === layer));
  const isLeftOut = ({ shapes }: Layer): boolean => shapes === 0 || settingsIn(options).length > 0;
  return [
    ...named,
    ...others.map((layer) => ({ layer, settings: { name: layer.name, skip: isLeftOut(layer) || undefined } })),
  ];
}

type RowEdit = (rows: readonly Row[], place: number) => readonly Row[];

/** Edits the rows as they are by then. A layer that is hidden in the drawing is named only to have it cut. */
const editRows = (kind: Layer['kind'], { name }: Layer, edit: RowEdit): void =>
  sendChange(() => {
    const rows = rowsOf(job.value?.drawing?.layers ?? [], job.value?.options ?? {}, kind);
    const place = rows.findIndex(({ layer }) => layer.name === name);
    if (place < 0) return { do: 'change options', options: {} };
    const layerSettings = edit(rows, place)
      .filter(({ layer, settings }) => layer.shapes > 0 || !settings.skip)
      .map((row) => ({ ...row.settings }));
    return { do: 'change options', options: { layers: null, layerSettings } };
  });

const movedEarlier: RowEdit = (rows, place) =>
  place > 0 ? rows.toSpliced(place - 1, 2, rows[place], rows[place - 1]) : rows;

export function Layers() {
  const chosenKind = useSignal<Layer['kind']>();
  if (!job.value?.drawing) return null;
  const { drawing, options } = job.value;
  const { layers, usual } = drawing;
  const [first] = settingsIn(options);
  const kind =
    chosenKind.value ??
    [first?.name, usual[0]].map((name = '') => layerNamed(layers, name)?.kind).find(Boolean) ??
    'colour';
  const rows = rowsOf(layers, options, kind);
  const cut = rows.filter(({ settings }) => !settings.skip).length;
  const reset = (): void => setOptions({ layers: null, layerSettings: null });
  return (
    <Fold
      title="Layers"
      note={`${cut} of ${rows.length}`}
      startsOpen={(rows.length > 1 || cut === 0) && rows.length <= MOST_ROWS}
    >
      <fieldset class="layers" disabled={isBusy.value}>
        {rows.slice(0, MOST_ROWS).map((row, place) => (
          <LayerRow
            key={`${row.layer.kind} ${row.layer.name}`}
            rows={rows}
            place={place}
            onEdit={(edit) => editRows(kind, row.layer, edit)}
          />
        ))}
        {rows.length > MOST_ROWS && (
          <p class="muted">Open a file of settings for the other {rows.length - MOST_ROWS}.</p>
        )}
        <div class="spread">
          <Check
            label="Pause between layers"
            isOn={options.pauseBetweenLayers}
            onChange={(isOn) => setOptions({ pauseBetweenLayers: isOn || null })}
          />
          {layers.some((layer) => layer.kind === 'name') && (
            <Select
              label="Layers by"
              value={KINDS[kind]}
              options={Object.values(KINDS)}
              onChoose={(name) => {
                chosenKind.value = name === KINDS.name ? 'name' : 'colour';
              }}
            />
          )}
        </div>
        <p class="links">
          <Link onClick={() => pickFile(openFile, '.toml')}>Open settings…</Link>
          {first && <Link onClick={() => act(() => download('/layers', '-layers.toml'))}>Save settings</Link>}
          {first && (
            <Link label="Reset the layers" onClick={reset}>
              Reset
            </Link>
          )}
        </p>
      </fieldset>
    </Fold>
  );
}

interface LayerRowProps {
  readonly rows: readonly Row[];
  readonly place: number;
  onEdit(edit: RowEdit): void;
}

function LayerRow({ rows, place, onEdit }: LayerRowProps) {
  const { layer, settings } = rows[place];
  const [name, options, { tool }] = [visible(layer.name), job.value?.options ?? {}, jobSession.value.machine];
  const change = (changes: Partial<LayerSettings>): void =>
    onEdit((rows, place) => rows.with(place, { layer, settings: { ...rows[place].settings, ...changes } }));
  const keys = CUT_SETTINGS.filter(
    (key) => settings[key] !== undefined || (key === 'power' ? tool.kind !== 'pen' : key !== 'depth' || !tool.servo),
  );
  const isFirst = rows.slice(0, place).every((row) => row.settings.skip);
  return (
    <div class="layer">
      <div class="spread">
        <Check label={`Cut ${name}`} isOn={!settings.skip} onChange={(isOn) => change({ skip: !isOn || undefined })}>
          {layer.kind === 'colour' && <i class="swatch" style={{ background: layer.name }} />}
          <b class="clipped">{name}</b>
          <small>
            {layer.shapes === 0 ? 'hidden or empty' : `${layer.shapes} shape${layer.shapes > 1 ? 's' : ''}`}
          </small>
        </Check>
        {!settings.skip && (!isFirst || settings.pause) && (
          <Check
            label={`Pause before ${name}`}
            isOn={settings.pause ?? options.pauseBetweenLayers}
            onChange={(pause) => change({ pause })}
          >
            <small>pause</small>
          </Check>
        )}
        <button
          type="button"
          class="quiet"
          aria-label={`Cut ${name} earlier`}
          title="Cut it earlier"
          disabled={place === 0}
          onClick={() => onEdit(movedEarlier)}
        >
          <Icon name="arrow" />
        </button>
      </div>
      {!settings.skip && (
        <div class="settings">
          {keys.map((key) => (
            <Labelled key={key} name={AMOUNTS[key].name}>
              <AmountField
                of={key}
                label={`${AMOUNTS[key].name} of ${name}`}
                value={settings[key]}
                inherited={options[key]}
                onChange={(value) => change({ [key]: value })}
              />
            </Labelled>
          ))}
        </div>
      )}
    </div>
  );
}
