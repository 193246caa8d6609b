import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const SWEEP_EVERY_BYTES = 2 * 1024 * 1024;

let collect: ((options: { type: 'minor' }) => void) | undefined;
let unsweptBytes = 0;

/**
 * Call with the size of each buffer of sound that has been dealt with. An idle listener makes so few
 * objects that V8 would let over 30 MB of dead buffers gather before it collected them.
 */
export function sweepBuffers(bytes: number): void {
  unsweptBytes += bytes;
  if (unsweptBytes < SWEEP_EVERY_BYTES) return;
  unsweptBytes = 0;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('globalThis.gc ?? (() => undefined)') as typeof collect;
  }
  collect?.({ type: 'minor' });
}
