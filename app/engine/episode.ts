import type { Finding, Report } from './detectors/detector';
import { SILENCE_DBFS } from './dsp/decibels';
import { clamp } from './dsp/numbers';
import type { DetectionEvent, EndEvent } from './events';
import type { Input } from './features/feature';
import type { Level } from './features/level';

/** Turns one detector's reports into pairs of events: a detection, then its end. */
export class Episode implements Report {
  active = false;
  score = 0;
  phase?: string;
  private peakDbfs = SILENCE_DBFS;

  constructor(
    private readonly detector: string,
    private readonly input: Input,
    private readonly level: Level,
    private readonly emit: (event: DetectionEvent | EndEvent) => void,
  ) {}

  start(finding: Finding): void {
    if (this.active) return;
    const { levelDbfs = this.level.recentPeakDbfs, timeSeconds = this.input.timeSeconds } = finding;
    this.active = true;
    this.peakDbfs = levelDbfs;
    const confidence = clamp(finding.confidence, 0, 1);
    this.emit({ type: 'detection', detector: this.detector, timeSeconds, levelDbfs, confidence });
  }

  end(timeSeconds = this.input.timeSeconds): void {
    if (!this.active) return;
    this.active = false;
    this.emit({ type: 'end', detector: this.detector, timeSeconds, peakDbfs: this.peakDbfs });
  }

  followLevel(): void {
    this.peakDbfs = Math.max(this.peakDbfs, this.level.dbfs);
  }
}
