import type { DetectorKind } from '../../engine/detectors/detector';
import { detectorFields } from '../fields';
import { readValue } from '../read-value';
import type { FlatSettings } from '../schema';

/** Reads one option of a kind. An error calls it by its `origin` in the user's file. */
export function readOption(
  kind: DetectorKind,
  option: string,
  value: unknown,
  { origin, secret = false }: { origin: string; secret?: boolean },
): unknown {
  const field = detectorFields(kind).find(({ key }) => key === option);
  if (!field) throw new Error(`${kind.kind} has no option called ${option}`);
  return readValue({ ...field, key: origin, secret }, value);
}

export function underDetector(id: string, settings: FlatSettings): FlatSettings {
  return Object.fromEntries(
    Object.entries(settings).map(([key, value]) => [`detectors.${id}.${key}`, value]),
  );
}
