import type { DetectorSpec } from '../engine/detectors/detector';
import { findKind } from '../engine/detectors/table';
import type { ModelName, Models } from '../engine/models';
import { isSoundModelInstalled, loadSoundModel } from './sound-model';
import { loadWordModel } from './word-model';

export function isModelInstalled(name: ModelName, modelsFolder: string): boolean {
  return name === 'word' || isSoundModelInstalled(modelsFolder);
}

/** The installed model that a detector would run on, if any. */
export function modelUsedBy(spec: DetectorSpec, modelsFolder: string): ModelName | undefined {
  const kind = findKind(spec.kind);
  const name = kind?.requires ?? kind?.benefitsFrom;
  return name && isModelInstalled(name, modelsFolder) ? name : undefined;
}

/** Loads only what is named: each runtime costs tens of megabytes. */
export async function loadModels(
  names: readonly (ModelName | undefined)[],
  modelsFolder: string,
): Promise<Models> {
  return {
    sound: names.includes('sound') ? await loadSoundModel(modelsFolder) : undefined,
    word: names.includes('word') ? await loadWordModel() : undefined,
  };
}
