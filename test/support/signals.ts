import { dbToAmplitude } from '../../app/engine/dsp/decibels';
import { seededRandom } from '../../app/engine/dsp/numbers';
import { concatenate } from '../../app/engine/dsp/samples';

export const RATE = 16000;

export const join = (...parts) => concatenate(parts);

export const silence = (seconds, rate = RATE) => new Float32Array(Math.round(seconds * rate));

export const sine = (hz, amplitude, seconds, rate = RATE) =>
  silence(seconds, rate).map((_, n) => amplitude * Math.sin((2 * Math.PI * hz * n) / rate));

/** White noise with the given RMS level. */
export function noise(dbfs, seconds, rate = RATE, seed = 1) {
  const random = seededRandom(seed);
  const scale = dbToAmplitude(dbfs) * Math.sqrt(3);
  return silence(seconds, rate).map(() => scale * (random() + random() + random() + random() - 2));
}

/** The sum of signals, as long as the longest. */
export function mix(...signals) {
  const sum = new Float32Array(Math.max(...signals.map((signal) => signal.length)));
  for (const signal of signals) for (let n = 0; n < signal.length; n++) sum[n] += signal[n];
  return sum;
}

/** Puts a signal over a quiet room's hiss. */
export const inRoom = (signal, rate = RATE, seed = 1) =>
  mix(signal, noise(-66, signal.length / rate, rate, seed));
