import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FeedbackGuard } from '../../app/audio/playback/feedback-guard';
import { Limiter, LIMITER_CEILING } from '../../app/audio/playback/limiter';
import { OutputChoice } from '../../app/audio/playback/output-choice';
import { OwnSoundFilter } from '../../app/audio/playback/own-sound-filter';
import { toneOf } from '../../app/audio/playback/tones';
import { PLAYBACK_RATE } from '../../app/audio/process/protocol';
import { seededRandom } from '../../app/engine/dsp/numbers';
import { peak, rms, scaled } from '../../app/engine/dsp/samples';
import { CHIMES } from '../../app/settings/schema';
import { airRaidSiren, t3 } from '../support/alarm-signals';
import { detect, spec } from '../support/run-engine';
import { inRoom, join, mix, noise, RATE, silence, sine } from '../support/signals';

test('nothing leaves the limiter above its ceiling', () => {
  fc.assert(
    fc.property(fc.float32Array({ maxLength: 500, size: 'max' }), (samples) => {
      expect(peak(new Limiter(RATE).process(samples))).toBeLessThanOrEqual(LIMITER_CEILING * 1.0001);
    }),
    { seed: 1 },
  );
});

test('the limiter leaves a moderate sound as it is', () => {
  expect(rms(new Limiter(RATE).process(sine(1000, 0.3, 1)))).toBeCloseTo(0.3 / Math.SQRT2, 2);
});

describe('own sounds', () => {
  function filtered(name, room) {
    const filter = new OwnSoundFilter();
    filter.expect(toneOf(name).frequenciesHz, Infinity);
    return filter.apply(room, PLAYBACK_RATE, 0);
  }
  const loudAbove = (threshold, samples) =>
    detect([spec('loud', { threshold })], samples, { sampleRate: PLAYBACK_RATE });

  test.each([...CHIMES, 'happy', 'sad'])('%s through a loudspeaker comes 30 dB down', async (name) => {
    const heard = join(
      silence(0.1, PLAYBACK_RATE),
      scaled(toneOf(name).samples, 0.8 / peak(toneOf(name).samples)),
    );
    expect(await loudAbove(0.3, heard)).toHaveLength(1);
    expect(await loudAbove(0.018, filtered(name, heard))).toEqual([]);
  });

  test('a real sound during a chime is still heard', async () => {
    const heard = mix(toneOf('chime').samples, sine(1000, 0.5, 0.3, PLAYBACK_RATE));
    expect(await loudAbove(0.3, filtered('chime', heard))).toHaveLength(1);
  });
});

describe('live playback', () => {
  /** Plays the microphone back into the room, through `echoes` of [delay in seconds, gain]. */
  function loop(source, echoes) {
    const BLOCK = 1280;
    const microphone = source.slice();
    const limiter = new Limiter(RATE);
    let warnings = 0;
    const guard = new FeedbackGuard(RATE, () => warnings++, seededRandom(7));
    const gains = [];
    for (let at = 0; at + BLOCK <= microphone.length; at += BLOCK) {
      const block = microphone.subarray(at, at + BLOCK).map((sample) => Math.max(-1, Math.min(1, sample)));
      const played = guard.process(block, limiter.process(block));
      for (const [seconds, gain] of echoes) {
        const start = at + Math.round(seconds * RATE);
        for (let n = 0; n < BLOCK && start + n < microphone.length; n++)
          microphone[start + n] += gain * played[n];
      }
      gains.push(guard.gain);
    }
    return { lastSecond: microphone.subarray(-RATE), warnings, gains };
  }
  const reverberant = [
    [0.21, 0.7],
    ...Array.from(noise(-19, 0.004), (gain, n) => [0.213 + n * 0.0031, gain * Math.exp(-n / 40)]),
  ];

  test.each([
    ['a near loudspeaker', [[0.2, 1.2]]],
    ['a very loud one', [[0.25, 6]]],
    ['one over Bluetooth', [[0.45, 1.5]]],
    ['an echoing room', reverberant],
  ])('does not howl through %s', (_, echoes) => {
    for (const burst of [sine(1000, 0.7, 0.5), noise(-10, 0.5)]) {
      const { lastSecond, warnings } = loop(inRoom(join(burst, silence(7))), echoes);
      expect(rms(lastSecond)).toBeLessThan(0.01);
      expect(warnings).toBeGreaterThan(0);
    }
  });

  test('through loudspeakers, a lasting sound is turned down no more than it must be', () => {
    const { gains } = loop(inRoom(airRaidSiren(12, { amplitude: 0.4 })), [[0.2, 0.6]]);
    expect(gains.at(-1)).toBeGreaterThan(0.15);
    expect(gains.at(-1)).toBeLessThan(0.4);
  });

  test.each([
    ['a steady tone', sine(1000, 0.7, 12)],
    ['a square wave', sine(520, 1, 12).map((sample) => 0.6 * Math.sign(sample))],
    ['noise', noise(-10, 12)],
    ['a siren', airRaidSiren(12, { amplitude: 0.6 })],
    ['a smoke alarm', t3(3, { amplitude: 0.6 })],
  ])('on headphones, %s is never turned down', (_, sound) => {
    expect(new Set(loop(inRoom(sound), []).gains)).toEqual(new Set([1]));
  });
});

describe('choice of output', () => {
  const output = (id, rest = {}) => ({ id, name: id, isDefault: false, ...rest });
  const after = (wantedId, ...lists) => {
    const choice = new OutputChoice();
    for (const list of lists) choice.update(list, wantedId);
    return [choice.device?.id, choice.missing];
  };
  const onSpeakers = [output('speakers', { isDefault: true })];
  const onBuds = [output('speakers'), output('buds', { isDefault: true })];

  test('follows a new default', () =>
    expect(after('default', onSpeakers, onBuds)).toEqual(['buds', undefined]));
  test('misses a default that vanished', () =>
    expect(after('default', onBuds, onSpeakers, onSpeakers)).toEqual(['speakers', 'buds']));
  test('misses a chosen output from the start', () =>
    expect(after('buds', onSpeakers)).toEqual(['speakers', 'buds']));
  test('returns to it, though the system keeps the loudspeakers', () => {
    const back = [...onSpeakers, output('buds')];
    expect(after('default', onBuds, onSpeakers, back, back)).toEqual(['buds', undefined]);
  });
  test('notices a plug pulled from its socket', () => {
    const card = (onHeadphones) => [output('card', { isDefault: true, onHeadphones })];
    expect(after('default', card(true), card(false))).toEqual(['card', 'The headphones']);
    expect(after('default', card(true), card(false), card(true))).toEqual(['card', undefined]);
  });
});
