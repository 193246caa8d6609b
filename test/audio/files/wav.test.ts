import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readRecording, streamRecording } from '../../../app/audio/files/read-recording';
import { encodeWav } from '../../../app/audio/files/wav-encoder';
import { scaled } from '../../../app/engine/dsp/samples';
import { silence, sine } from '../../support/signals';
import {
  chunk,
  formatChunk,
  interleave,
  largestDifference,
  pcm,
  riff,
  scratchFolder,
  uint32,
} from './make-files';

const { save } = scratchFolder();
const tone = sine(440, 0.5, 0.5);
const data = (options = {}) => chunk('data', pcm(tone), options);
const read = (bytes, name = 'sound.wav') => readRecording(save(name, bytes));
const errorIn = async (bytes, expected = tone) => largestDifference((await read(bytes)).samples, expected);
const ONE_STEP = 2 ** -15;

describe.each([false, true])('sample formats, extensible: %s', (extensible) => {
  test.each([
    [8, false],
    [16, false],
    [24, false],
    [32, false],
    [32, true],
    [64, true],
  ])('%i bits, float: %s', async (bits, float) => {
    const format = formatChunk({ tag: float ? 3 : 1, bits, extensible });
    const bytes = riff([format, chunk('data', pcm(tone, { bits, float }))]);
    expect(await errorIn(bytes)).toBeLessThanOrEqual(2 ** -Math.min(bits, 24));
  });
});

test.each(
  Object.entries({
    'extra chunks': riff([chunk('JUNK', Buffer.alloc(28)), formatChunk(), data(), chunk('LIST', 'INFOloud')]),
    'an odd chunk': riff([formatChunk(), chunk('note', 'odd'), data()]),
    'an odd chunk with no padding': riff([formatChunk(), chunk('note', 'odd', { pad: 0 }), data()]),
    'the format last': riff([data(), formatChunk()]),
    'a length of zero': riff([formatChunk(), data({ size: 0 })]),
    'the length that ffmpeg pipes': riff([formatChunk(), data({ size: 0xffffffff })]),
    'the length that arecord pipes': riff([formatChunk(), data({ size: 0x80000000 })]),
    'a stale length': riff([formatChunk(), data({ size: 4000 })]),
    'an ID3 tag appended': Buffer.concat([riff([formatChunk(), data()]), Buffer.from('ID3\x03\0\0\0\0\0\0')]),
    'a last chunk cut short': riff([formatChunk(), data(), chunk('LIST', 'INFO', { size: 500 })]),
    '24 bits in slots of 32': riff([
      formatChunk({ bits: 24, slotBits: 32 }),
      chunk('data', pcm(tone, { bits: 32 })),
    ]),
    RF64: riff(
      [
        chunk('ds64', Buffer.concat([Buffer.alloc(8), uint32(tone.length * 2), Buffer.alloc(16)])),
        formatChunk(),
        data({ size: 0xffffffff }),
        chunk('axml', '<a/>'),
      ],
      'RF64',
    ),
  }),
)('%s: the same as a clean file', async (_, bytes) => {
  expect(await errorIn(bytes)).toBeLessThan(ONE_STEP);
});

test('a file of many blocks reads back whole', async () => {
  const sweep = sine(0.01, 0.9, 20);
  expect(await errorIn(encodeWav({ samples: sweep, sampleRate: 16000 }), sweep)).toBeLessThan(ONE_STEP);
});

test('a file cut in the middle of a sample keeps what came before', async () => {
  const bytes = riff([formatChunk(), data()]).subarray(0, 44 + 2001);
  expect(await errorIn(bytes, tone.subarray(0, 1000))).toBeLessThan(ONE_STEP);
});

test('NaN and infinity read as silence', async () => {
  const samples = pcm([NaN, 0.5, -Infinity], { bits: 32, float: true });
  const recording = await read(riff([formatChunk({ tag: 3, bits: 32 }), chunk('data', samples)]));
  expect([...recording.samples]).toEqual([0, 0.5, 0]);
});

test.each([
  ['equal channels', [tone, tone]],
  ['a dead channel', [silence(0.5), tone]],
  ['an inverted channel', [tone, scaled(tone, -1)]],
  ['one live channel of six', [...Array(5).fill(silence(0.5)), tone]],
])('%s: the level is kept', async (_, channels) => {
  const format = formatChunk({ channels: channels.length });
  const { samples } = await read(riff([format, chunk('data', pcm(interleave(...channels)))]));
  expect(largestDifference(samples.subarray(800), tone.subarray(800))).toBeLessThan(ONE_STEP);
});

test('a .raw file is 16-bit at 16 kHz, even when it starts like an MP3', async () => {
  const bytes = Buffer.concat([Buffer.from([0xff, 0xfb, 0x90, 0x00]), pcm(tone)]);
  const { samples, sampleRate } = await read(bytes, 'SOUND.RAW');
  expect(sampleRate).toBe(16000);
  expect(largestDifference(samples.subarray(2), tone)).toBeLessThan(ONE_STEP);
});

test.each(['wrong.raw', 'wrong.mp3', 'none'])('a WAV file called %s is read as WAV', async (name) => {
  expect((await read(encodeWav({ samples: tone, sampleRate: 22050 }), name)).sampleRate).toBe(22050);
});

test('what is encoded reads back, clipped to full scale', async () => {
  const samplesArbitrary = fc.float32Array({ min: -2, max: 2, noNaN: true, minLength: 1 });
  await fc.assert(
    fc.asyncProperty(
      samplesArbitrary,
      fc.integer({ min: 1000, max: 768000 }),
      async (samples, sampleRate) => {
        const recording = await read(encodeWav({ samples, sampleRate }));
        const clipped = samples.map((sample) => Math.max(-1, Math.min(1, sample)));
        expect(recording.sampleRate).toBe(sampleRate);
        expect(largestDifference(recording.samples, clipped)).toBeLessThanOrEqual(ONE_STEP);
      },
    ),
    { seed: 1, numRuns: 50 },
  );
});

describe('a long file', () => {
  const path = save('long.wav', encodeWav({ samples: silence(120), sampleRate: 16000 }));

  test('comes in small blocks, with rising progress', async () => {
    const blocks = [];
    for await (const block of streamRecording(path)) blocks.push(block);
    const shares = blocks.map(({ share }) => share);
    expect(Math.max(...blocks.map(({ samples }) => samples.length))).toBeLessThan(10 * 16000);
    expect(shares).toEqual(shares.toSorted());
    expect(shares.at(-1)).toBe(1);
  });

  test('is refused past maxSeconds, and read up to it', async () => {
    await expect(readRecording(path, { maxSeconds: 30 })).rejects.toThrow(/longer than 30 seconds/);
    expect((await readRecording(path, { maxSeconds: 120 })).samples).toHaveLength(120 * 16000);
  });
});
