import FFT from 'fft.js';
import { peak, scaled } from '../../app/engine/dsp/samples';
import { inRoom, noise, RATE, silence } from './signals';

export const withPeak = (samples, amplitude) => scaled(samples, amplitude / peak(samples));

/** Two one-pole filters on each side of a band. */
function bandLimited(samples, [lowHz, highHz], rate) {
  const lowPass = (signal, hz) => {
    const share = 1 - Math.exp((-2 * Math.PI * hz) / rate);
    let state = 0;
    return signal.map((sample) => (state += share * (sample - state)));
  };
  const highPass = (signal, hz) => lowPass(signal, hz).map((low, n) => signal[n] - low);
  return lowPass(lowPass(highPass(highPass(samples, lowHz), lowHz), highHz), highHz);
}

/** A burst of noise with a linear attack and an exponential decay: by default, a clap in a dead room. */
export function burst({
  amplitude = 0.3,
  attackMs = 1,
  decayMs = 10,
  band = [500, 4000],
  rate = RATE,
  seed = 1,
} = {}) {
  const shaped = bandLimited(noise(0, (attackMs + 10 * decayMs) / 1000, rate, seed), band, rate).map(
    (sample, n) => {
      const ms = (1000 * n) / rate;
      return sample * (ms < attackMs ? ms / attackMs : Math.exp((attackMs - ms) / decayMs));
    },
  );
  return withPeak(shaped, amplitude);
}

/** Sounds at the given seconds, with `tailSeconds` of silence after the last one starts. */
export function arranged(placements, rate = RATE, tailSeconds = 2) {
  const scene = silence(Math.max(...placements.map(([seconds]) => seconds)) + tailSeconds, rate);
  for (const [seconds, sound] of placements) {
    const start = Math.round(seconds * rate);
    for (let n = 0; n < sound.length && start + n < scene.length; n++) scene[start + n] += sound[n];
  }
  return scene;
}

/** Bursts in a quiet room, at the given milliseconds after the first second. */
export function clapsAt(timesMs, { rate = RATE, seed = 1, ...shape } = {}) {
  const placements = timesMs.map((ms, index) => [
    1 + ms / 1000,
    burst({ ...shape, rate, seed: seed * 100 + index }),
  ]);
  return inRoom(arranged(placements, rate), rate, seed);
}

export function convolved(samples, response) {
  const length = samples.length + response.length;
  const fft = new FFT(2 ** Math.ceil(Math.log2(length)));
  const [a, b] = [samples, response].map((signal) => {
    const padded = new Float64Array(fft.size);
    const spectrum = new Float64Array(2 * fft.size);
    padded.set(signal);
    fft.realTransform(spectrum, padded);
    fft.completeSpectrum(spectrum);
    return spectrum;
  });
  for (let i = 0; i < a.length; i += 2) {
    [a[i], a[i + 1]] = [a[i] * b[i] - a[i + 1] * b[i + 1], a[i] * b[i + 1] + a[i + 1] * b[i]];
  }
  fft.inverseTransform(b, a);
  return Float32Array.from({ length }, (_, n) => b[2 * n]);
}

/** A room's response: the direct sound, then an echo with as much energy that falls 60 dB in `seconds`. */
export function roomResponse(seconds, rate = RATE, seed = 1) {
  const timeConstant = (seconds * rate) / Math.log(1000);
  const response = noise(0, seconds, rate, seed).map(
    (sample, n) => sample * Math.exp(-n / timeConstant) * Math.sqrt(2 / timeConstant),
  );
  response[0] = 1;
  return response;
}
