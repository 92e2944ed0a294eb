import type { Status } from '../../../controllers/controller.js';
import { AXIS_NAMES } from '../../../machine/machine.js';
import { formatCount, formatFixed } from '../format.js';
import { send } from '../server.js';

interface PositionProps {
  readonly status: Status;
  readonly canZero: boolean;
  /** A laser has no power in a rapid, and is not to be called off for that. */
  readonly isCutting: boolean;
}

export function Position({ status, canZero, isCutting }: PositionProps) {
  const { position, workOffset, feed, power, inputs } = status;
  return (
    <>
      <div class="position">
        {AXIS_NAMES.map((name, axis) => {
          const letter = name.toUpperCase();
          return (
            <div key={name}>
              <b class={name}>{letter}</b>
              <output aria-label={`Work ${letter}`} aria-live="off">
                {formatFixed(position[axis] - workOffset[axis], 3)}
              </output>
              <small title="Machine coordinate">{formatFixed(position[axis], 3)}</small>
              <button
                type="button"
                aria-label={`Zero ${letter}`}
                aria-disabled={!canZero}
                onClick={() => canZero && send({ do: 'zero', axes: [name] })}
              >
                Zero
              </button>
            </div>
          );
        })}
      </div>
      <p class="gauges">
        <span>
          Feed <b>{formatCount(60 * feed)}</b> mm/min
        </span>
        <span>Tool {power > 0 || isCutting ? <b class="warn">S{formatCount(power)}</b> : <b>off</b>}</span>
      </p>
      {inputs.length > 0 && <p class="notice warn">Triggered: {inputs.join(', ')}</p>}
    </>
  );
}
