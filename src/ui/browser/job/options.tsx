import { appliesTo } from '../../../job/job-options.js';
import type { PageOptions } from '../../commands.js';
import { visible } from '../format.js';
import { NumberField } from '../parts/number-field.js';
import { Select } from '../parts/select.js';
import { isBusy, job, jobSession, send } from '../server.js';
import { Check, Fold, Labelled, Link } from './parts.js';

/** `scale` turns the library's unit into the one shown. */
export const AMOUNTS = {
  feed: { name: 'Feed', unit: 'mm/min', scale: 60, unset: 600 },
  power: { name: 'Power', unit: 'S' },
  passes: { name: 'Passes', unset: 1 },
  depth: { name: 'Depth', unit: 'mm', unset: 0 },
  kerf: { name: 'Kerf', unit: 'mm', unset: 0 },
  scale: { name: 'Scale', unset: 1 },
  dpi: { name: 'Pixels per inch', unset: 96 },
  constantRemoval: { name: 'Radial depth', unit: 'mm' },
  fastestFeed: { name: 'Fastest feed', unit: 'mm/min', scale: 60 },
  diameter: { name: 'Diameter', unit: 'mm' },
} as const;

type Amount = keyof typeof AMOUNTS;
type Description = { readonly name: string; readonly unit?: string; readonly scale?: number; readonly unset?: number };

const WRAPS = { No: null, 'Y round A': 'y', 'Y round A, reversed': '-y' } as const;

export const setOptions = (options: PageOptions): void => send({ do: 'change options', options });

/** What holds where a field is empty, in the unit shown. */
function defaultOf(key: Amount): number | undefined {
  const { tool, rotary, rotaryOnY } = jobSession.value.machine;
  if (key === 'diameter') return 2 * ((rotary ?? rotaryOnY)?.radius ?? 0) || undefined;
  return key === 'power' ? tool.maxPower : (AMOUNTS[key] as Description).unset;
}

interface AmountProps {
  readonly of: Amount;
  readonly label?: string;
  readonly value?: number;
  /** What holds without a value, if that is not the default. */
  readonly inherited?: number;
  onChange(value?: number): void;
}

export function AmountField({ of, label, value, inherited, onChange }: AmountProps) {
  const { name, scale = 1 }: Description = AMOUNTS[of];
  const unset = inherited === undefined ? defaultOf(of) : Number((scale * inherited).toPrecision(10));
  return (
    <NumberField
      label={label ?? name}
      value={value && scale * value}
      placeholder={unset?.toString()}
      onCommit={(typed) => onChange(typed / scale)}
      onClear={() => onChange()}
    />
  );
}

function Amounts({ keys }: { readonly keys: readonly Amount[] }) {
  return keys.map((key) => (
    <Labelled key={key} {...AMOUNTS[key]}>
      <AmountField
        of={key}
        value={job.value?.options[key]}
        onChange={(value) => setOptions({ [key]: value ?? null })}
      />
    </Labelled>
  ));
}

/** What a drawing does not say of how it is to be cut. */
export function Cutting() {
  if (!job.value || job.value.kind === 'G-code') return null;
  const { keptFrom, options } = job.value;
  const clear = (): void => setOptions(Object.fromEntries(Object.keys(options).map((key) => [key, null])));
  return (
    <section aria-label="Drawing">
      <fieldset class="amounts" disabled={isBusy.value}>
        <Amounts keys={['feed', 'power', 'passes', 'depth', 'kerf', 'scale']} />
      </fieldset>
      {keptFrom && (
        <p class="spread muted">
          <span class="clipped">Settings kept from {visible(keptFrom)}</span>
          <Link disabled={isBusy.value} onClick={clear}>
            Clear
          </Link>
        </p>
      )}
    </section>
  );
}

/** An option that this machine has no use for shows only while it is set, so that it can be taken back. */
export function MoreOptions() {
  if (!job.value) return null;
  const { kind, options } = job.value;
  const { tool, rotary, rotaryOnY } = jobSession.value.machine;
  const removes = tool.kind === 'spindle' || options.constantRemoval;
  const keys: Amount[] = [
    ...(kind === 'G-code' ? (['kerf'] as const) : []),
    ...(appliesTo(kind, 'dpi') ? (['dpi'] as const) : []),
    ...(removes ? (['constantRemoval', 'fastestFeed'] as const) : []),
  ];
  const inForce = [
    ...keys.map((key) => options[key] !== undefined && AMOUNTS[key].name),
    options.blockDelete && 'Skip / lines',
    options.wrap && 'Wrap',
  ];
  return (
    <Fold title="More options" note={inForce.filter(Boolean).join(', ')} startsOpen={Boolean(rotaryOnY)}>
      {(rotary || rotaryOnY || options.wrap) && <Wrap />}
      <fieldset class="amounts pairs" disabled={isBusy.value}>
        <Amounts keys={keys} />
        {appliesTo(kind, 'blockDelete') && (
          <Check
            label="Skip / lines"
            isOn={options.blockDelete}
            onChange={(blockDelete) => setOptions({ blockDelete })}
          />
        )}
      </fieldset>
    </Fold>
  );
}

function Wrap() {
  const wrap = job.value?.options.wrap ?? null;
  const choose = (name: string): void => {
    const chosen = WRAPS[name as keyof typeof WRAPS];
    setOptions(chosen ? { wrap: chosen } : { wrap: null, diameter: null });
  };
  const [shown] = Object.entries(WRAPS).find(([, value]) => value === wrap) ?? [];
  return (
    <fieldset class="amounts pairs" disabled={isBusy.value}>
      <Labelled name="Wrap">
        <Select label="Wrap" value={shown} options={Object.keys(WRAPS)} onChoose={choose} />
      </Labelled>
      {wrap && <Amounts keys={['diameter']} />}
    </fieldset>
  );
}
