import { roundTo } from '../engine/dsp/numbers';
import type { DetectionEvent, EndEvent } from '../engine/events';

/** Where a record comes from: a file as it was given, or the time of day in ISO 8601. */
export type Origin = { file: string } | { at: string };

/** A detection or its end, as `--json` prints it. */
export function recordOf(event: DetectionEvent | EndEvent, origin: Origin): object {
  const { type, detector } = event;
  const measures =
    type === 'detection'
      ? { levelDbfs: roundTo(event.levelDbfs, 1), confidence: roundTo(event.confidence, 2) }
      : {};
  return { type, detector, time: roundTo(event.timeSeconds, 3), ...measures, ...origin };
}
