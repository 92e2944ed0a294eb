import type { Servo } from '../../../machine/servo.js';
import { Focus } from './beam.js';
import { canMove, link } from './link.js';
import { Action, needed, Row, SettingRow, setting } from './settings.js';

const speed = setting('Spindle speed', { name: 'Spindle', unit: 'S', placeholder: 'speed', above: 0 });

/** What the profile's kind of tool can be told by hand. */
export function Tool() {
  const { tool, toolSensor } = link.value.machine;
  return (
    <>
      {tool.kind === 'spindle' && <Spindle />}
      {tool.kind === 'laser' && <Focus />}
      {tool.kind === 'pen' ? <Pen servo={tool.servo} /> : <Coolant />}
      {toolSensor && <Sensor />}
    </>
  );
}

const Spindle = () => (
  <>
    <SettingRow of={speed} />
    <div class="buttons">
      <Action label="Spindle on" isReady={canMove.value} command={() => ({ do: 'spindle', speed: needed(speed) })}>
        On
      </Action>
      <Action
        label="Spindle in reverse"
        isReady={canMove.value}
        command={() => ({ do: 'spindle', speed: -needed(speed) })}
      >
        Reverse
      </Action>
      <Action label="Spindle off" isReady={canMove.value} command={() => ({ do: 'spindle', speed: 0 })}>
        Off
      </Action>
    </div>
    <p class="muted">Any move by hand stops the spindle.</p>
  </>
);

const COOLANTS = [
  ['Flood', 'flood'],
  ['Mist', 'mist'],
  ['Off', 'off'],
] as const;

const Coolant = () => (
  <Row name="Coolant">
    <div class="buttons">
      {COOLANTS.map(([name, coolant]) => (
        <Action
          key={name}
          label={`Coolant ${coolant}`}
          isReady={canMove.value}
          command={() => ({ do: 'coolant', coolant })}
        >
          {name}
        </Action>
      ))}
    </div>
  </Row>
);

function Pen({ servo }: { readonly servo?: Servo }) {
  if (!servo) return <p class="muted">Z lifts this pen, so jog it up and down.</p>;
  return (
    <div class="buttons">
      {(['up', 'down'] as const).map((way) => (
        <Action key={way} isReady={canMove.value} command={() => ({ do: 'send', line: servo[way].line })}>
          Pen {way}
        </Action>
      ))}
    </div>
  );
}

const Sensor = () => (
  <div class="buttons">
    <Action
      isReady={canMove.value}
      title="Lift, and go to where tools are changed"
      command={() => ({ do: 'go to tool change' })}
    >
      Change tool
    </Action>
    <Action
      isReady={canMove.value}
      title="Measure the tool at the sensor, and shift Z zero to suit"
      command={() => ({ do: 'measure tool' })}
    >
      Measure tool
    </Action>
  </div>
);
