import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { normalize } from '../engine/words/embedding-stream';
import { EMBEDDING_SIZE, type WordModel, type WordNetwork } from '../engine/words/word-model';
import { distPath } from '../settings/bundle-paths';
import { WORD_FILES } from './word-files';
import { compileWordNetwork } from './word-network';

/** The format of words.json, which build/words/train.ts writes. */
export interface WordData {
  centre: number[];
  builtInWords: Record<string, unknown>;
}

async function readWordFile(name: keyof typeof WORD_FILES): Promise<Buffer> {
  const { from, to } = WORD_FILES[name];
  // Tests and evaluations run from the source, where a build may be missing or stale.
  const source = distPath('..', from);
  const isSource = import.meta.url.endsWith('.ts') && existsSync(source);
  return readFile(isSource ? source : distPath(to)).catch((cause: unknown) => {
    throw new Error(`The word model's file ${to} cannot be read. Install Earshot again.`, { cause });
  });
}

export async function loadWordNetwork(): Promise<WordNetwork> {
  return compileWordNetwork(await readWordFile('network'));
}

/** Embeddings that were stored as signed bytes, at any scale. */
export function restoreBackground(bytes: Uint8Array): Float32Array {
  const values = new Float32Array(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length));
  return normalize(values, new Float32Array(EMBEDDING_SIZE));
}

async function load(): Promise<WordModel> {
  const { centre, builtInWords } = JSON.parse((await readWordFile('words')).toString()) as WordData;
  return {
    network: await loadWordNetwork(),
    centre: Float32Array.from(centre),
    builtInWords,
    loadBackground: async () => restoreBackground(await readWordFile('background')),
  };
}

let model: Promise<WordModel> | undefined;

/** One for each thread: the model holds no state, and its WebAssembly memory would never be freed. */
export function loadWordModel(): Promise<WordModel> {
  return (model ??= load().catch((error: unknown) => {
    model = undefined;
    throw error;
  }));
}
