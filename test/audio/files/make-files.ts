import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const HAS_FFMPEG = spawnSync('ffmpeg', ['-version']).status === 0;

/** A folder that is removed after the test file, and ways to fill it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'earshot-files-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const save = (name, bytes) => {
    writeFileSync(join(folder, name), bytes);
    return join(folder, name);
  };
  /** The bytes of `source` converted by ffmpeg, which takes the format from `name`. */
  const convert = (source, name, flags = '') => {
    const path = join(folder, name);
    execFileSync('ffmpeg', ['-v', 'error', '-y', '-i', source, ...flags.split(' ').filter(Boolean), path]);
    return readFileSync(path);
  };
  return { folder, save, convert };
}

export function uint32(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

export const chunk = (id, body, { size = body.length, pad = body.length % 2 } = {}) =>
  Buffer.concat([Buffer.from(id), uint32(size), Buffer.from(body), Buffer.alloc(pad)]);

export const riff = (chunks, id = 'RIFF') =>
  chunk(id, Buffer.concat([Buffer.from('WAVE'), ...chunks]), { pad: 0 });

export function formatChunk({
  tag = 1,
  channels = 1,
  rate = 16000,
  bits = 16,
  slotBits = bits,
  extensible = false,
} = {}) {
  const body = Buffer.alloc(extensible ? 40 : 16);
  body.writeUInt16LE(extensible ? 0xfffe : tag, 0);
  body.writeUInt16LE(channels, 2);
  body.writeUInt32LE(rate, 4);
  body.writeUInt16LE((channels * slotBits) / 8, 12);
  body.writeUInt16LE(bits, 14);
  if (extensible) body.writeUInt16LE(tag, 24);
  return chunk('fmt ', body);
}

export function pcm(samples, { bits = 16, float = false } = {}) {
  const width = bits / 8;
  const bytes = Buffer.alloc(samples.length * width);
  samples.forEach((sample, n) => {
    if (float) bytes[bits === 32 ? 'writeFloatLE' : 'writeDoubleLE'](sample, n * width);
    else if (bits === 8) bytes[n] = 128 + Math.round(sample * 128);
    else bytes.writeIntLE(Math.round(sample * 2 ** (bits - 1)), n * width, width);
  });
  return bytes;
}

export const interleave = (...channels) =>
  Float32Array.from(
    { length: channels[0].length * channels.length },
    (_, n) => channels[n % channels.length][Math.floor(n / channels.length)],
  );

export const largestDifference = (actual, expected) =>
  actual.length === expected.length
    ? expected.reduce((largest, sample, n) => Math.max(largest, Math.abs(sample - actual[n])), 0)
    : Infinity;
