import { clamp } from '../dsp/numbers';

/** 0 at `none`, 1 at `full` and beyond, and a straight line between. `full` may be the lower of the two. */
export function ramp(value: number, none: number, full: number): number {
  return clamp((value - none) / (full - none), 0, 1);
}

/** Evidence has a strength, and 1 is enough at the default sensitivity. The extremes ask for 1.73 and 0.58. */
export function strengthNeeded(sensitivity: number): number {
  return 3 ** (0.5 - sensitivity);
}
