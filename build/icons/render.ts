import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { APP_ICON, TRAY_ICONS } from './drawings';

/** Writes every icon into the built program. */
export async function renderIcons(dist: string): Promise<void> {
  await initWasm(readFileSync(createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm')));
  mkdirSync(join(dist, 'icons'), { recursive: true });
  const write = (name: string, svg: string, width: number): void =>
    writeFileSync(
      join(dist, 'icons', `${name}.png`),
      new Resvg(svg, { fitTo: { mode: 'width', value: width } }).render().asPng(),
    );

  write('app', APP_ICON, 512);
  writeFileSync(join(dist, 'renderer', 'icon.svg'), APP_ICON);
  for (const { name, coloured, template } of TRAY_ICONS) {
    write(name, coloured, 32);
    write(`${name}@2x`, coloured, 64);
    write(`${name}Template`, template, 16);
    write(`${name}Template@2x`, template, 32);
  }
}
