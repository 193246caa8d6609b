import type { RunOptions } from '../run-options';

export function analyze(files: string[], options: RunOptions & { plot?: string }): Promise<number> {
  return Promise.reject(new Error(`Cannot analyse ${files.join(', ')} with ${JSON.stringify(options)} yet`));
}
