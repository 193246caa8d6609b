import type { DetectorKind } from '../detectors/detector';

export const soundKinds: DetectorKind[] = [];
