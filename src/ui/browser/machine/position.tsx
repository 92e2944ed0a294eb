import { formatCount, formatFixed } from '../format.js';
import { Select } from '../parts/select.js';
import { send } from '../server.js';
import { axisNames, canMove, isLent, link } from './link.js';
import { Action } from './settings.js';

const WORK_OFFSETS = ['G54', 'G55', 'G56', 'G57', 'G58', 'G59'];

export function Position() {
  const { status, isSilent } = link.value;
  const { rotary = { position: 0, workOffset: 0 }, workSystem, feed, inputs } = status;
  const [position, workOffset] = [
    [...status.position, rotary.position],
    [...status.workOffset, rotary.workOffset],
  ];
  return (
    <>
      <div class={isSilent ? 'position old' : 'position'}>
        {axisNames.value.map((name, axis) => {
          const letter = name.toUpperCase();
          return (
            <div key={name}>
              <b class={name}>{letter}</b>
              <output aria-label={`Work ${letter}`} aria-live="off">
                {formatFixed(position[axis] - workOffset[axis], 3)}
              </output>
              <small title="Machine coordinate">{formatFixed(position[axis], 3)}</small>
              <Action label={`Zero ${letter}`} isReady={canMove.value} command={() => ({ do: 'zero', axes: [name] })}>
                Zero
              </Action>
            </div>
          );
        })}
      </div>
      <div class="gauges">
        <Select
          label="Work offset"
          value={workSystem}
          options={[...new Set([...WORK_OFFSETS, workSystem ?? 'G54'])]}
          disabled={!canMove.value}
          onChoose={(name) => send({ do: 'offset', name })}
        />
        <span>
          <b>{isSilent ? '?' : formatCount(60 * feed)}</b> mm/min
        </span>
        <ToolState />
      </div>
      {/* The line is always there, so that a switch moves no button. */}
      <p class="inputs warn clipped" title={inputs.join(', ')}>
        {inputs.length > 0 && `Triggered: ${inputs.join(', ')}`}
      </p>
    </>
  );
}

function ToolState() {
  const { status, machine, isToolOn, isSilent } = link.value;
  if (isSilent)
    return (
      <span>
        Tool <b class="warn">unknown</b>
      </span>
    );
  if (machine.tool.servo) return <span>Pen {isToolOn ? <b class="warn">down</b> : <b>up</b>}</span>;
  // A laser has no power in a rapid, and is not to be called off for that.
  return <span>Tool {isToolOn || !isLent.value ? <b class="warn">S{formatCount(status.power)}</b> : <b>off</b>}</span>;
}
