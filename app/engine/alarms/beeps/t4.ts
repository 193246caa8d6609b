import { ramp } from '../strength';
import { framesIn } from '../tonal-spectrum';
import { depthBetween, lengthOf, type Pulse, pulsesOf } from './pulses';
import { HISTORY_FRAMES } from './tone-history';

const DEPTHS_DB = [8, 14, 22];
const BRIDGED_FRAMES = framesIn(0.2);
/** Four pulses and three gaps of 100 ms, and some echo. */
const LENGTH = { least: framesIn(0.56), most: framesIn(1.2) };
/** An alarm clock's four beeps come again within a second. */
const QUIET_BEFORE_FRAMES = framesIn(1.6);
const REST_FRAMES = framesIn(4);
const QUIET_AFTER_FRAMES = framesIn(0.72);
/** From one pulse to the next, in frames: 200 ms, give or take 12 %. */
const BEATS = [4.4, 4.7, 5, 5.3, 5.6];
const RANGE_DB = 20;

export interface Burst extends Pulse {
  /** From 0 to 1: how plainly it is four quick pulses. */
  clarity: number;
}

/** How far the level falls within each of `count` beats and comes back, in dB, for the best phase. */
function fourPulseClarity(levels: Uint8Array, start: number, top: number): number {
  const levelAt = (frame: number): number => Math.max(top - RANGE_DB, levels[Math.round(frame)] ?? 0);
  const highestAt = (frame: number): number => Math.max(levelAt(frame - 0.5), levelAt(frame + 0.5));
  const lowestAt = (frame: number): number => Math.min(levelAt(frame - 0.5), levelAt(frame + 0.5));
  let best = 0;
  for (const beat of BEATS) {
    for (let first = start - 0.5; first <= start + 3; first += 0.5) {
      const [a, b, c, d, fifth] = [0, 1, 2, 3, 4].map((pulse) => highestAt(first + pulse * beat));
      const [ab, bc, cd, after] = [0.5, 1.5, 2.5, 3.5].map((gap) => lowestAt(first + gap * beat));
      const dips = [(a + b) / 2 - ab, (b + c) / 2 - bc, (c + d) / 2 - cd].sort((x, y) => x - y);
      const isFour =
        d - cd > dips[1] / 4 && a - ab > -2 && fifth < d - 2 && fifth - after < Math.max(4, dips[1] / 2);
      if (isFour) best = Math.max(best, ramp((dips[0] + dips[1]) / 2, 1, 5));
    }
  }
  return best;
}

/** The latest sound of the trace, if it is one group of the carbon monoxide signal with quiet around it. */
export function findT4Burst(levels: Uint8Array, top: number): Burst | undefined {
  let best: Burst | undefined;
  for (const depthDb of DEPTHS_DB) {
    const pulses = pulsesOf(levels, top - depthDb, BRIDGED_FRAMES).filter((pulse) => lengthOf(pulse) > 3);
    const last = pulses.at(-1);
    if (!last || lengthOf(last) < LENGTH.least || lengthOf(last) > LENGTH.most) continue;
    const quietBefore = last.start - (pulses.at(-2)?.end ?? 0);
    if (quietBefore < QUIET_BEFORE_FRAMES || HISTORY_FRAMES - last.end < QUIET_AFTER_FRAMES) continue;
    const depthsDb = [
      depthBetween(levels, last.start - REST_FRAMES, last.start, top),
      depthBetween(levels, last.end, HISTORY_FRAMES, top),
    ];
    if (Math.min(...depthsDb) < RANGE_DB) continue;
    const clarity = fourPulseClarity(levels, last.start, top);
    if (clarity > (best?.clarity ?? 0)) best = { ...last, clarity };
  }
  return best;
}
