import type { SoundModel } from '../engine/sounds/sound-model';

export function isSoundModelInstalled(modelsFolder: string): boolean {
  void modelsFolder;
  return false;
}

export function loadSoundModel(modelsFolder: string): Promise<SoundModel> {
  return Promise.reject(new Error(`There is no sound model in ${modelsFolder}`));
}
