import type { Asset } from './asset';

export const wordAssets: Asset[] = [];
