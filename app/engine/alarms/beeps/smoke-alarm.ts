import type { Detector, DetectorContext, Tuning } from '../../detectors/detector';
import { Verdict } from '../verdict';
import { BeepPatterns } from './beep-patterns';

/** Longer than the pause of an alarm that speaks between its beeps. */
const QUIET_TO_END_SECONDS = 10;
const HOLDING_STRENGTH = 0.3;

export class SmokeAlarmDetector implements Detector {
  private readonly patterns: BeepPatterns;
  private readonly verdict: Verdict;

  constructor(context: DetectorContext<unknown>) {
    this.patterns = context.input.use(BeepPatterns);
    this.verdict = new Verdict(context, QUIET_TO_END_SECONDS);
  }

  retune(tuning: Tuning<unknown>): void {
    this.verdict.retune(tuning);
  }

  step(): void {
    if (!this.patterns.fresh) return;
    const { t3Strength, unbrokenStrength } = this.patterns;
    this.verdict.weigh(
      { 'Three beeps': t3Strength, 'Fast or unbroken tone': unbrokenStrength },
      Math.max(t3Strength, unbrokenStrength) >= HOLDING_STRENGTH,
    );
  }
}
