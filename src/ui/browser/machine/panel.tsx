import { SIMULATOR } from '../../state.js';
import { visible } from '../format.js';
import { isBusy, send, station } from '../server.js';
import { Connect } from './connect.js';
import { JogPad } from './jog-pad.js';
import { Position } from './position.js';
import { Run } from './run.js';
import { Setup } from './setup.js';

export function MachinePanel() {
  const { link, run, task, notice, ready } = station.value;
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
        <Position status={link.status} canZero={canMove} />
      </section>
      {isLent && !ready && (
        <section aria-label="By hand">
          <JogPad canJog={canMove} />
          <Setup canMove={canMove} isFree={!task} state={link.status.state} />
        </section>
      )}
      <section class="run" aria-label="Run">
        {told}
        <Run link={link} />
      </section>
    </>
  );
}
