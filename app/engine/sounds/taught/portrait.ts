import { CLASSES } from '../classes';

/** Classes that score below 0.15 % say nothing. Of five ways tried, this told kinds of sound apart best. */
const LEAST_LOGIT = -6.5;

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

/** How like the taught sound a window is, or 0 when it is more like something that the user ruled out. */
export function likeness(heard: Portrait, taught: { portrait: Portrait; rivals: Portrait[] }): number {
  const score = similarity(heard, taught.portrait);
  return taught.rivals.some((rival) => similarity(heard, rival) > score) ? 0 : score;
}
