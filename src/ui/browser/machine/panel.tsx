import { SIMULATOR } from '../../machine/state.js';
import { visible } from '../format.js';
import { isBusy, machineSession, send } from '../server.js';
import { Connect } from './connect.js';
import { JogPad } from './jog-pad.js';
import { Position } from './position.js';
import { Run } from './run.js';
import { Setup } from './setup.js';

export function MachinePanel() {
  const { link, run, task, notice } = machineSession.value;
  const told = <div role="status">{notice && <p class={`notice ${notice.tone}`}>{visible(notice.text)}</p>}</div>;
  if (!link) return <Connect>{told}</Connect>;
  const isLent = !run || run.pause !== undefined;
  const canMove = isLent && !task && link.status.state === 'idle';
  return (
    <>
      <section aria-label="Machine">
        <header>
          <h2 class="clipped">{link.port === SIMULATOR ? 'Simulator' : visible(link.port)}</h2>
          <span class="muted clipped">{visible(link.firmware)}</span>
          <button type="button" class="link" disabled={isBusy.value} onClick={() => send({ do: 'disconnect' })}>
            Disconnect
          </button>
        </header>
        <Position status={link.status} canZero={canMove} isCutting={!isLent} />
      </section>
      {/* It keeps its place in a run, so that no jog button appears under a hand that reaches for Hold. */}
      <section aria-label="By hand" inert={!isLent}>
        <JogPad canJog={canMove} />
        <Setup canMove={canMove} isFree={isLent && !task} state={link.status.state} />
      </section>
      <section class="run" aria-label="Run">
        {told}
        <Run link={link} />
      </section>
    </>
  );
}
