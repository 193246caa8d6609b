/** Times are ISO 8601. A duration is missing while the thing goes on, or if Earshot was killed during it. */
export interface DetectionRecord {
  type: 'detection';
  id: string;
  at: string;
  durationSeconds?: number;
  detector: string;
  name: string;
  room?: string;
  levelDbfs: number;
  peakDbfs?: number;
  confidence: number;
  feedback?: 'right' | 'wrong';
}

export interface GapRecord {
  type: 'gap';
  id: string;
  at: string;
  durationSeconds?: number;
  /** `paused`, `muted`, `demo`, `not-running`, or the code of a fault. */
  cause: string;
  reason: string;
}

export type HistoryRecord = DetectionRecord | GapRecord;

/** Something learned about a record after it was written. */
export type Amendment = { type: 'amendment'; id: string } & Partial<
  Pick<DetectionRecord, 'durationSeconds' | 'peakDbfs' | 'feedback'>
>;

export interface HistoryFilter {
  /** `gaps`, `detections`, or a detector's id after `detector:`. */
  only?: string;
}

export function matches(record: HistoryRecord, { only }: HistoryFilter): boolean {
  if (!only) return true;
  if (record.type === 'gap') return only === 'gaps';
  return only === 'detections' || only === `detector:${record.detector}`;
}
