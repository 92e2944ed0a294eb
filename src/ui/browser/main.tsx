import { useSignalEffect } from '@preact/signals';
import { render } from 'preact';
import { JobPanel } from './job/panel.js';
import { Plots } from './job/plots.js';
import { Transport } from './job/transport.js';
import { KeyList, listenToKeys } from './keys.js';
import { MachinePanel } from './machine/panel.js';
import { Masthead } from './masthead.js';
import { acceptDrops, isDropping } from './open-file.js';
import { Icon } from './parts/icon.js';
import { connect, failure, isOnline, job } from './server.js';
import { News, Refusal } from './stage/news.js';
import { Stage } from './stage/stage.js';
import { plainly } from './wording.js';
import './styles/page.css';

const TOAST_MS = 8000;

const Page = () => (
  <>
    <Masthead />
    {!isOnline.value && (
      <p class="offline" role="alert">
        <b>phstep does not answer, so this page cannot stop the machine.</b> If phstep has ended, start it again and
        open the new address.
      </p>
    )}
    <main class={isDropping.value ? 'dropping' : undefined}>
      <aside class="job" inert={!isOnline.value}>
        <JobPanel />
      </aside>
      <PreviewPane />
      <aside class="machine" inert={!isOnline.value}>
        <MachinePanel />
      </aside>
    </main>
    <Toast />
    <KeyList />
  </>
);

function PreviewPane() {
  const hasPlan = job.value !== undefined && !job.value.problem;
  return (
    <div class={job.value?.work ? 'preview stale' : 'preview'}>
      <Refusal />
      <div class="stage">
        <Stage />
        <News />
      </div>
      {hasPlan && <Transport />}
      {hasPlan && <Plots />}
    </div>
  );
}

function Toast() {
  const dismiss = (): void => {
    failure.value = undefined;
  };
  useSignalEffect(() => {
    const timer = failure.value && setTimeout(dismiss, TOAST_MS);
    return () => clearTimeout(timer);
  });
  if (!failure.value) return null;
  return (
    <div class="toast" role="alert">
      {plainly(failure.value.text)}
      <button type="button" class="quiet" aria-label="Dismiss" onClick={dismiss}>
        <Icon name="close" />
      </button>
    </div>
  );
}

await connect();
listenToKeys();
acceptDrops();
render(<Page />, document.body);
