import type { Controller } from '../controllers/controller.js';
import { notReady } from '../controllers/not-ready.js';
import type { Setup } from '../job/job.js';

/** The controller's setup, once it is idle. */
export async function idleSetup(controller: Controller): Promise<Setup> {
  const setup = await controller.setup();
  if (controller.status.state !== 'idle') throw notReady(controller.status.state);
  return setup;
}
