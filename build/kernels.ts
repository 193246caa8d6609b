// Compiles app/engine/dsp/kernels.wat into the JSON file beside it: `npx tsx build/kernels.ts`.
// The result is committed, so that the engine needs neither a file system nor a build.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import loadWabt from 'wabt';

const inDsp = (name: string): URL => new URL(`../app/engine/dsp/${name}`, import.meta.url);

export async function compileKernels(): Promise<{ base64: string }> {
  const module = (await loadWabt()).parseWat('kernels.wat', readFileSync(inDsp('kernels.wat'), 'utf8'));
  module.validate();
  return { base64: Buffer.from(module.toBinary({}).buffer).toString('base64') };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(inDsp('kernels-compiled.json'), `${JSON.stringify(await compileKernels(), undefined, 2)}\n`);
}
