import type { DetectorKind } from '../detectors/detector';

export const wordKinds: DetectorKind[] = [];
