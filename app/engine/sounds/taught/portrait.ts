import { CLASSES } from '../classes';
import { ramp } from '../score-scale';
import type { Classification } from '../sound-model';

/** Classes that score below 0.15 % say nothing. Of five ways tried, this told kinds of sound apart best. */
const LEAST_LOGIT = -6.5;
const KEY_WEIGHT = 0.2;
const ENOUGH_KEY_SHARE = 0.4;

/** What the model thinks of a sound: how much it resembles each class, scaled to a length of 1. */
export type Portrait = ArrayLike<number>;

export function similarity(a: Portrait, b: Portrait): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

function toUnitLength(values: Float32Array): Portrait {
  const length = Math.sqrt(similarity(values, values)) || 1;
  return values.map((value) => value / length);
}

export function portraitOf(logits: Float32Array): Portrait {
  const values = logits.map((logit) => Math.max(0, logit - LEAST_LOGIT));
  for (const index of CLASSES.vague) values[index] = 0;
  return toUnitLength(values);
}

export function meanPortrait(portraits: readonly Portrait[]): Portrait {
  return toUnitLength(
    Float32Array.from(portraits[0], (_, index) => portraits.reduce((sum, one) => sum + one[index], 0)),
  );
}

/** What the teacher made of a sound that varies. */
export interface Likeness {
  portrait: Portrait;
  /** Of what the user said is not this sound. */
  rivals: Portrait[];
  /** The classes that scored highest on the examples, and the sum of their scores there. */
  keyClasses: number[];
  keyScore: number;
}

/** How like the taught sound a window is, or 0 when it is more like something that the user ruled out. */
export function likeness({ scores, logits }: Classification, taught: Likeness): number {
  const heard = portraitOf(logits);
  const score = similarity(heard, taught.portrait);
  if (taught.rivals.some((rival) => similarity(heard, rival) > score)) return 0;
  // A portrait has no strength: a vague click can have the outline of a slamming door.
  const keyScore = taught.keyClasses.reduce((sum, index) => sum + scores[index], 0);
  return score * (1 - KEY_WEIGHT * ramp(keyScore, ENOUGH_KEY_SHARE * taught.keyScore, 0));
}
