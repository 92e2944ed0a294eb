import { notReady } from '../../../controllers/not-ready.js';
import { SIMULATOR } from '../../machine/state.js';
import { visible } from '../format.js';
import { isBusy, machineSession, send } from '../server.js';
import { plainly } from '../wording.js';
import { ByHand } from './by-hand.js';
import { Connect } from './connect.js';
import { isFree, link } from './link.js';
import { Position } from './position.js';
import { Run } from './run.js';
import { Action } from './settings.js';

const SILENT = 'The controller does not answer, so the position shown is old. Check that the tool is off.';

export function MachinePanel() {
  const { link, ready, run } = machineSession.value;
  if (!link) return <Connect>{<Notices />}</Connect>;
  return (
    <>
      <section aria-label="Machine">
        <header>
          <h2 class="clipped" title={visible(link.firmware)}>
            {link.port === SIMULATOR ? 'Simulator' : visible(link.port.replace('tcp://', ''))}
          </h2>
          <span class="muted clipped">{visible(link.firmware)}</span>
          <button type="button" class="link" disabled={isBusy.value} onClick={() => send({ do: 'disconnect' })}>
            Disconnect
          </button>
        </header>
        <Position />
      </section>
      {/* What is to be confirmed gets all the room. */}
      {!ready && !run?.pause?.approach && <ByHand />}
      <section class="run" aria-label="Run">
        <Notices />
        <Locked />
        <Run />
      </section>
    </>
  );
}

/** Why a machine that stands still takes no command, and the two ways out. */
function Locked() {
  const { state } = link.value.status;
  if (!isFree.value || state === 'idle' || state === 'run' || state === 'jog' || state === 'home') return null;
  return (
    <>
      <p>{notReady(state).message}</p>
      <div class="buttons">
        {state === 'alarm' && (
          <Action isReady command={() => ({ do: 'home' })}>
            Home now
          </Action>
        )}
        <Action isReady command={() => ({ do: 'unlock' })}>
          Unlock
        </Action>
      </div>
    </>
  );
}

function Notices() {
  const { link, notice } = machineSession.value;
  const isSilent = link?.isSilent && notice?.tone !== 'bad';
  return (
    <div role="status">
      {isSilent && <p class="notice bad">{SILENT}</p>}
      {notice && <p class={`notice ${notice.tone}`}>{plainly(notice.text)}</p>}
    </div>
  );
}
