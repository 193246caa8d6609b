import FFT from 'fft.js';
import { clamp, median } from '../../engine/dsp/numbers';
import { PowerSpectrum } from '../../engine/dsp/power-spectrum';
import { Resampler } from '../../engine/dsp/resampler';
import { SampleHistory } from '../../engine/dsp/sample-history';

const RATE = 16_000;
const WINDOW = 16_384;
const HOP = WINDOW / 2;
/** The way from the microphone through Earshot to a loudspeaker and back, Bluetooth included. */
const SHORTEST_LOOP = 0.08 * RATE;
const LONGEST_LOOP = WINDOW / 2 - 1;
const BAND_BINS = 64;
/** In natural-log units. Caps a tone's few tall bins, whose harmonics would look like an echo. */
const RIPPLE_LIMIT = 2.5;
/** Six times the chance ripple of one window of noise. Averaging lowers it. */
const ECHO_STRENGTH = 0.06;
const MAX_AVERAGED = 4;
const CUT = 0.1;
const CHECKS_TO_SETTLE = 3;

/**
 * Stops live playback from howling through loudspeakers. Sound that comes round again ripples the
 * spectrum, which shows as a peak in the cepstrum. A beeper's own rhythm does too, so the guard turns
 * the playback down and looks again: only an echo of Earshot's goes away.
 */
export class FeedbackGuard {
  gain = 1;
  private readonly resampler: Resampler;
  private readonly history = new SampleHistory(WINDOW);
  private readonly spectrum = new PowerSpectrum(WINDOW);
  private readonly fft = new FFT(WINDOW);
  private readonly cepstrum = new Float64Array(LONGEST_LOOP + 1);
  private readonly ownRhythms: number[] = [];
  private averaged = 0;
  private samplesToCheck = WINDOW;
  private trial?: { lag: number; strength: number; checksLeft: number };

  constructor(
    sampleRate: number,
    private readonly onFeedback: () => void,
  ) {
    this.resampler = new Resampler(sampleRate, RATE);
  }

  /** Takes what the microphone hears while playback runs. */
  listen(samples: Float32Array): void {
    const resampled = this.resampler.process(samples);
    this.history.append(resampled);
    this.samplesToCheck -= resampled.length;
    if (this.samplesToCheck > 0) return;
    this.samplesToCheck = HOP;
    if (!this.trial) this.search();
    else if (--this.trial.checksLeft === 0) this.judge(this.trial.lag, this.trial.strength);
  }

  private search(): void {
    const latest = this.measure();
    this.averaged = Math.min(MAX_AVERAGED, this.averaged + 1);
    let best = { lag: 0, strength: ECHO_STRENGTH / Math.sqrt((this.averaged + 1) / 2) };
    for (let lag = SHORTEST_LOOP; lag <= LONGEST_LOOP; lag++) {
      this.cepstrum[lag] += (latest(lag) - this.cepstrum[lag]) / this.averaged;
      const strength = Math.abs(this.cepstrum[lag]);
      if (strength > best.strength && !this.isOwnRhythm(lag)) best = { lag, strength };
    }
    if (best.lag === 0) return;
    this.trial = { ...best, checksLeft: CHECKS_TO_SETTLE };
    this.gain *= CUT;
  }

  private judge(lag: number, strengthBefore: number): void {
    this.trial = undefined;
    this.averaged = 0;
    if (Math.abs(this.measure()(lag)) < 0.6 * strengthBefore) return this.onFeedback();
    this.ownRhythms.push(lag);
    this.gain /= CUT;
  }

  private isOwnRhythm(lag: number): boolean {
    // A sound that repeats at several lags is a rhythm throughout, and is not turned down again and again.
    return (
      this.ownRhythms.length > 1 || this.ownRhythms.some((known) => Math.abs(known - lag) < 0.002 * RATE)
    );
  }

  private measure(): (lag: number) => number {
    const logPower = this.spectrum
      .compute(this.history.latest(WINDOW))
      .map((power) => Math.log(power + 1e-20));
    const ripple = new Float64Array(WINDOW);
    for (let start = 0; start < WINDOW / 2; start += BAND_BINS) {
      const typical = median(logPower.subarray(start, start + BAND_BINS));
      for (let bin = Math.max(1, start); bin < start + BAND_BINS; bin++) {
        ripple[bin] = ripple[WINDOW - bin] = clamp(logPower[bin] - typical, -RIPPLE_LIMIT, RIPPLE_LIMIT);
      }
    }
    const transformed = new Float64Array(2 * WINDOW);
    this.fft.realTransform(transformed, ripple);
    return (lag) => transformed[2 * lag] / WINDOW;
  }
}
