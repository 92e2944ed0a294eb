import { signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import { CONTROLLERS } from '../../../machine/controllers.js';
import { SIMULATOR } from '../../machine/state.js';
import { isBusy, jobSession, machineSession, send } from '../server.js';
import { NewProfile } from './new-profile.js';

const typed = signal<string>();
const listPorts = (): void => send({ do: 'list ports' });

export function Connect({ children }: { readonly children: ComponentChildren }) {
  useEffect(listPorts, []);
  const { ports, lastPort } = machineSession.value;
  const port = typed.value ?? (lastPort === SIMULATOR ? '' : (lastPort ?? ''));
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    send({ do: 'connect', port: port.trim() });
  };
  return (
    <fieldset class="connect" disabled={isBusy.value}>
      <section aria-label="Simulator">
        <h2>Simulator</h2>
        <p class="muted">
          Rehearse on a modelled {CONTROLLERS[jobSession.value.machine.controller].title} controller with these limits,
          in real time.
        </p>
        <button type="button" class="primary" onClick={() => send({ do: 'connect', port: SIMULATOR })}>
          Connect to the simulator
        </button>
      </section>
      <section aria-label="Machine">
        <h2>Machine</h2>
        <p class="muted">Give a serial port or host:port. Connecting moves nothing.</p>
        <form onSubmit={onSubmit}>
          <input
            type="text"
            list="ports"
            aria-label="Port"
            placeholder={ports[0]?.path ?? 'Port'}
            spellcheck={false}
            value={port}
            onFocus={listPorts}
            onInput={({ currentTarget }) => {
              typed.value = currentTarget.value;
            }}
          />
          <datalist id="ports">
            {ports.map(({ path, manufacturer }) => (
              <option key={path} value={path} label={manufacturer} />
            ))}
          </datalist>
          <button type="submit" disabled={port.trim() === ''}>
            {port === lastPort ? 'Reconnect' : 'Connect'}
          </button>
        </form>
        {children}
        <NewProfile port={port.trim()} />
      </section>
    </fieldset>
  );
}
