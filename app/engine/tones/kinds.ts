import type { DetectorKind } from '../detectors/detector';
import { tone } from './tone';

export const toneKinds: DetectorKind[] = [tone];
