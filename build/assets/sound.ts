import type { Asset } from './asset';

export const soundAssets: Asset[] = [];
