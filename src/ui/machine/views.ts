// What the library knows, as a page is shown it.
import { minus, type Vec3 } from '../../math/vector.js';
import type { ApproachStep } from '../../operate/join/approach.js';
import type { PreparedRun } from '../../operate/prepare.js';
import type { Pause, PauseApproach } from '../../operate/run/pause.js';
import { describeStep } from '../../operate/words.js';
import type { ApproachState, PauseState, ReadyState } from './state.js';

const approachOf = (approach: readonly ApproachStep[], workOffset: Vec3): ApproachState => ({
  approach: approach.map(({ kind }) => kind),
  steps: approach.map((step) => describeStep(step, workOffset)),
});

export function readyOf(id: number, prepared: PreparedRun): ReadyState {
  const { line, duration, warnings, approach, workOffset, rotary, cutBounds = prepared.bounds } = prepared;
  const bounds = { min: minus(cutBounds.min, workOffset), max: minus(cutBounds.max, workOffset) };
  const angles = rotary && { min: rotary.min - rotary.workOffset, max: rotary.max - rotary.workOffset };
  return { id, line, duration, bounds, angles, warnings, ...approachOf(approach, workOffset) };
}

export function pauseOf(id: number, pause: Pause & Partial<PauseApproach>, workOffset: Vec3): PauseState {
  const { reason, tool, toolComment, message, measuresTool, approach, warnings } = pause;
  return {
    id,
    reason,
    tool,
    toolComment,
    message,
    measuresTool,
    warnings,
    ...(approach && approachOf(approach, workOffset)),
  };
}
