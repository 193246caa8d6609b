import type { DetectorKind } from '../detectors/detector';

export const clapKinds: DetectorKind[] = [];
