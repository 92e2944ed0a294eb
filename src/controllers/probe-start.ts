import type { ProbeMove, Status } from './controller.js';
import { MachineFault } from './transport.js';

/** A probe that starts in the state that it looks for would report its start as the surface. */
export function checkProbeStart({ inputs }: Status, { isAway = false }: ProbeMove): void {
  if (inputs.includes('probe') === isAway) return;
  throw new MachineFault(
    isAway
      ? 'The probe touches nothing, so it cannot move away from it. Check its clip.'
      : 'The probe touches already. Move the tool clear, or check its wiring and whether it is normally closed.',
  );
}
