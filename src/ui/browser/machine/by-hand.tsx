import { Choice } from '../parts/choice.js';
import { remembered } from '../parts/remembered.js';
import { Console } from './console.js';
import { Jog } from './jog.js';
import { isLent } from './link.js';
import { Place } from './place.js';
import { Probe } from './probe.js';
import { Tool } from './tool.js';

const TABS = { Jog, Place, Probe, Tool, Console };
type Tab = keyof typeof TABS;

const tab = remembered<Tab>('Tab', 'Jog', (stored) => Object.hasOwn(TABS, String(stored)));

/** Brings the jog pad into view, and gives it the keys. */
export function focusJogPad(): void {
  const focus = (): void => document.getElementById('jog-pad')?.focus();
  if (tab.value === 'Jog') focus();
  else setTimeout(focus);
  tab.value = 'Jog';
}

/** It keeps its place in a run, so that a pause moves nothing on the page. */
export function ByHand() {
  const Chosen = TABS[tab.value];
  return (
    <section class="by-hand" aria-label="By hand" inert={!isLent.value}>
      <Choice label="By hand with" chosen={tab} options={Object.keys(TABS).map((name) => [name, name as Tab])} />
      <div class="stack">
        <Chosen />
      </div>
    </section>
  );
}
