import type { Asset } from './asset';

/** What turns a plot into a PNG. The font is shipped because a headless machine may have none. */
export const plotAssets: Asset[] = [
  { from: 'node_modules/@resvg/resvg-wasm/index_bg.wasm', to: 'plot/index_bg.wasm' },
  { from: 'node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf', to: 'plot/DejaVuSans.ttf' },
  { from: 'node_modules/dejavu-fonts-ttf/LICENSE', to: 'plot/DejaVuSans.LICENSE' },
];
