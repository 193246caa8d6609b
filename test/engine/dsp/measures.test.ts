import { expect, test } from 'vitest';
import { amplitudeToDb, dbToAmplitude, powerToDb, SILENCE_DBFS } from '../../../app/engine/dsp/decibels';
import { median, quantile, seededRandom } from '../../../app/engine/dsp/numbers';
import { PowerSpectrum } from '../../../app/engine/dsp/power-spectrum';
import { peak, rms } from '../../../app/engine/dsp/samples';
import { join, silence, sine } from '../../support/signals';

test('decibels convert both ways, and silence is finite', () => {
  expect(amplitudeToDb(dbToAmplitude(-25))).toBeCloseTo(-25);
  expect(powerToDb(0.01)).toBeCloseTo(-20);
  expect([amplitudeToDb(0), powerToDb(0)]).toEqual([SILENCE_DBFS, SILENCE_DBFS]);
});

test('quantiles sort by value and leave their input alone', () => {
  const values = [10, 9, -1, 100, 2];
  expect([quantile(values, 0), median(values), quantile(values, 1)]).toEqual([-1, 9, 100]);
  expect(values).toEqual([10, 9, -1, 100, 2]);
  expect(median([])).toBeNaN();
});

test('seeded numbers repeat, and spread evenly', () => {
  const draw = (seed) => Array.from({ length: 4000 }, seededRandom(seed));
  expect(draw(1)).toEqual(draw(1));
  expect(draw(1)).not.toEqual(draw(2));
  for (const share of [0, 0.25, 0.5, 1]) expect(quantile(draw(1), share)).toBeCloseTo(share, 1);
});

test('RMS and peak, also of nothing', () => {
  expect(rms(sine(1000, 0.5, 1))).toBeCloseTo(0.5 / Math.SQRT2);
  expect(peak(Float32Array.of(0.2, -0.7))).toBeCloseTo(0.7);
  expect([rms(silence(0)), peak(silence(0))]).toEqual([0, 0]);
});

test.each([512, 400])('a sine has its power in its own bin, with a window of %i', (windowSize) => {
  const power = new PowerSpectrum(512, windowSize).compute(join(silence(0.1), sine(1000, 0.5, 0.1)), 1600);
  expect(power[32]).toBeCloseTo(0.125, 4);
  expect(Math.max(...power.subarray(0, 24), ...power.subarray(41))).toBeLessThan(1e-6);
});
