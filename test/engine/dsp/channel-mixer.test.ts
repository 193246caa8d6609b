import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ChannelMixer } from '../../../app/engine/dsp/channel-mixer';
import { concatenate, rms, scaled } from '../../../app/engine/dsp/samples';
import { interleave } from '../../audio/files/make-files';
import { join, noise, RATE, silence, sine } from '../../support/signals';
import { chunkSizes, cut } from './chunks';

const mixed = (...channels) => new ChannelMixer(channels.length, RATE).mix(interleave(...channels));
const tone = sine(440, 0.5, 1);

test.each([
  ['the same sound', tone],
  ['silence', silence(1)],
  ['faint hiss', noise(-70, 1)],
  ['a stuck offset', silence(1).fill(0.3)],
  ['the sound inverted', scaled(tone, -1)],
])('a sound keeps its level beside %s, on either side', (_, other) => {
  expect(rms(mixed(tone, other).subarray(RATE / 10))).toBeCloseTo(rms(tone), 2);
  expect(rms(mixed(other, tone).subarray(RATE / 10))).toBeCloseTo(rms(tone), 2);
});

test.each([
  ['silent', 0],
  ['inverted', -1],
])('a click straight out of digital silence is whole when the other channel is %s', (_, gain) => {
  const click = join(silence(0.503), noise(-10, 0.01), silence(0.2));
  expect(rms(mixed(click, scaled(click, gain))) / rms(click)).toBeGreaterThan(0.9);
});

test('different sounds on two channels are averaged', () => {
  const other = sine(1000, 0.4, 1);
  const mono = mixed(tone, other);
  expect(rms(mono.map((sample, n) => sample - (tone[n] + other[n]) / 2).subarray(RATE / 10))).toBeLessThan(
    1e-6,
  );
});

test('NaN does not spoil what follows', () => {
  const spoiled = join(silence(0.1).fill(NaN), tone);
  expect(rms(mixed(spoiled, silence(1.1)).subarray(RATE / 5))).toBeCloseTo(rms(tone), 2);
});

test('any chunking gives the same samples', () => {
  const stereo = interleave(
    join(silence(0.1), noise(-20, 0.2)),
    join(silence(0.2), noise(-20, 0.1, RATE, 2)),
  );
  const whole = new ChannelMixer(2, RATE).mix(stereo);
  fc.assert(
    fc.property(chunkSizes(900), (frameCounts) => {
      const mixer = new ChannelMixer(2, RATE);
      const parts = Array.from(
        cut(
          stereo,
          frameCounts.map((count) => 2 * count),
        ),
        (chunk) => mixer.mix(chunk),
      );
      return concatenate(parts).every((sample, n) => sample === whole[n]);
    }),
    { seed: 1, numRuns: 40 },
  );
});
