import { WORD_FILES } from '../../app/models/word-files';
import type { Asset } from './asset';

/** The speech embedding, the built-in words, and the background that teaching needs. */
export const wordAssets: Asset[] = Object.values(WORD_FILES);
