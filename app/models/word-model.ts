import type { WordModel } from '../engine/words/word-model';

export function loadWordModel(): Promise<WordModel> {
  return Promise.reject(new Error('There is no word model'));
}
