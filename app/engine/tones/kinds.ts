import type { DetectorKind } from '../detectors/detector';

export const toneKinds: DetectorKind[] = [];
