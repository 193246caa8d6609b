import type { Asset } from './asset';

/** The LiteRT runtime. The sound model itself is not shipped: the user downloads it. */
export const soundAssets: Asset[] = ['js', 'wasm'].map((extension) => ({
  from: `node_modules/@litertjs/core/wasm/litert_wasm_compat_internal.${extension}`,
  to: `litert/litert_wasm_compat_internal.${extension}`,
}));
