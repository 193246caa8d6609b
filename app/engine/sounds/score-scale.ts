import { clamp } from '../dsp/numbers';

/** The live score: 0.5 at the threshold, 0 and 1 at the ends of the evidence's range. */
export function liveScore(evidence: number, threshold: number): number {
  const span = evidence < threshold ? threshold : 1 - threshold;
  return clamp(0.5 + (0.5 * (evidence - threshold)) / span, 0, 1);
}

/** Sensitivity multiplies or divides a threshold's odds by up to `range`, so it stays between 0 and 1. */
export function thresholdAt(sensitivity: number, usualThreshold: number, range: number): number {
  const odds = (usualThreshold / (1 - usualThreshold)) * range ** (1 - 2 * sensitivity);
  return odds / (1 + odds);
}
