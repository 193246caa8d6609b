import type { DetectorKind } from '../detectors/detector';

export const alarmKinds: DetectorKind[] = [];
