import fc from 'fast-check';
import { expect, test } from 'vitest';
import { amplitudeToDb } from '../../../app/engine/dsp/decibels';
import { resample, Resampler } from '../../../app/engine/dsp/resampler';
import { concatenate, rms } from '../../../app/engine/dsp/samples';
import { noise, sine } from '../../support/signals';
import { chunkSizes, cut } from './chunks';

const middle = (samples) => samples.subarray(samples.length / 4, (3 * samples.length) / 4);
const gainDb = (hz, fromRate) =>
  amplitudeToDb(rms(middle(resample(sine(hz, Math.SQRT2, 0.4, fromRate), fromRate, 16000))));
const rates = fc.oneof(
  fc.constantFrom(8000, 11025, 16000, 44100, 48000, 112000),
  fc.integer({ min: 1000, max: 192000 }),
);

test.each([8000, 11025, 22050, 32000, 44100, 44101, 48000, 192000])(
  'from %i Hz, the band is flat to 75 %',
  (rate) => {
    const top = Math.min(rate, 16000) / 2;
    for (const hz of [100, 1000, 0.75 * top]) expect(Math.abs(gainDb(hz, rate))).toBeLessThan(0.1);
  },
);

test.each([10000, 12900, 20000])('%i Hz does not fold down into the band', (hz) => {
  expect(gainDb(hz, 44100)).toBeLessThan(-48);
  expect(gainDb(hz, 48000)).toBeLessThan(-48);
});

test.each([8000, 11025, 44100, 48000])('a whole recording at %i Hz keeps its length and timing', (rate) => {
  const resampled = resample(sine(200, 1, 1, rate), rate, 16000);
  const expected = sine(200, 1, 1);
  expect(resampled).toHaveLength(16000);
  // Half a sample's shift of this sine would leave 0.028.
  expect(rms(middle(resampled.map((sample, n) => sample - expected[n])))).toBeLessThan(0.03);
});

test('any chunking gives the same samples, and exactly as many as are due', () => {
  const input = noise(-10, 0.1);
  fc.assert(
    fc.property(rates, rates, chunkSizes(700), (fromRate, toRate, sizes) => {
      const resampler = new Resampler(fromRate, toRate);
      const parts = [];
      let [taken, given] = [0, 0];
      for (const chunk of cut(input, sizes)) {
        parts.push(resampler.process(chunk).slice());
        taken += chunk.length;
        given += parts.at(-1).length;
        if (given !== Math.ceil((taken * toRate) / fromRate)) return false;
      }
      const whole = new Resampler(fromRate, toRate).process(input);
      return concatenate(parts).every((sample, n) => sample === whole[n]);
    }),
    { seed: 1, numRuns: 60 },
  );
});
