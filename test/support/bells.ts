import { join, mix, RATE, silence, sine } from './signals';

const strike = (hz, amplitude) =>
  mix(sine(hz, amplitude, 0.7), sine(2.76 * hz, amplitude / 3, 0.7)).map(
    (sample, n) => sample * Math.exp((-4 * n) / RATE),
  );

/** A two-note doorbell. */
export const dingDong = (amplitude = 0.2, [highHz, lowHz] = [740, 587]) =>
  join(strike(highHz, amplitude), strike(lowHz, amplitude), silence(0.1));
