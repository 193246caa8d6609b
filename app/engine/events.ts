import type { Insight } from './features/feature';

export interface DetectionEvent {
  type: 'detection';
  detector: string;
  timeSeconds: number;
  levelDbfs: number;
  confidence: number;
}

export interface EndEvent {
  type: 'end';
  detector: string;
  timeSeconds: number;
  /** The highest level while the sound lasted. */
  peakDbfs: number;
}

/** A detector threw, or could not be made. It has been taken out, and the others go on. */
export interface FailureEvent {
  type: 'failure';
  detector: string;
  message: string;
}

export type EngineEvent = DetectionEvent | EndEvent | FailureEvent | Insight;

export interface DetectorReading {
  score: number;
  active: boolean;
  phase?: string;
}
