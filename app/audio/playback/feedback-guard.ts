import FFT from 'fft.js';
import { dbToAmplitude } from '../../engine/dsp/decibels';
import { Resampler } from '../../engine/dsp/resampler';
import { SampleHistory } from '../../engine/dsp/sample-history';
import { rms } from '../../engine/dsp/samples';
import { isClipped } from '../capture/signal-check';

const RATE = 16_000;
/** A second of the microphone is compared with two of the marker, which finds delays of up to a second. */
const WINDOW = 16_384;
const SIZE = 2 * WINDOW;
const HOP = WINDOW / 2;
const BAND_BINS = 64;
/** Under the sound that carries it. Any lower, and a second is too short to find it in a roar. */
const MARKER_SHARE = dbToAmplitude(-24);
/** Clipping squashes the marker, and has spoilt the sound already. */
const MARKER_SHARE_WHEN_CLIPPING = dbToAmplitude(-10);
/** In standard deviations: chance reaches it about once a day of playing. */
const CERTAINTY = 6.3;
/** Of the direct path. A room's echoes and resonances can triple it. */
const SAFE_LOOP_GAIN = 0.15;

/**
 * Stops live playback from howling through loudspeakers. It hides a faint random hiss in what is
 * played. No sound of the room can imitate that, so if the microphone hears it, it hears Earshot.
 */
export class FeedbackGuard {
  gain = 1;
  private readonly heard: { resampler: Resampler; history: SampleHistory };
  private readonly marker: { resampler: Resampler; history: SampleHistory };
  private fft?: FFT;
  private samplesToCheck = WINDOW;

  constructor(
    private readonly sampleRate: number,
    private readonly onTurnedDown: () => void,
    private readonly random: () => number = Math.random,
  ) {
    [this.heard, this.marker] = [WINDOW, SIZE].map((length) => ({
      resampler: new Resampler(sampleRate, RATE),
      history: new SampleHistory(length),
    }));
  }

  /** Takes a block as the microphone heard it and as it would be played, and gives what to play. */
  process(heard: Float32Array, toPlay: Float32Array): Float32Array {
    const isOverloaded = isClipped(heard);
    const share = isOverloaded ? MARKER_SHARE_WHEN_CLIPPING : MARKER_SHARE;
    const marker = this.makeMarker(toPlay.length, this.gain * share * rms(toPlay));
    const played = toPlay.map((sample, n) => this.gain * sample + marker[n]);
    const resampled = this.heard.resampler.process(heard);
    this.heard.history.append(resampled);
    this.marker.history.append(this.marker.resampler.process(marker));

    this.samplesToCheck -= resampled.length;
    if (this.samplesToCheck > 0) return played;
    this.samplesToCheck = HOP;
    const coupling = this.measureCoupling();
    // A clipping microphone understates how much reaches it.
    const safeGain = Math.min(SAFE_LOOP_GAIN / coupling, isOverloaded && coupling > 0 ? this.gain / 4 : 1);
    if (safeGain < 0.7 * this.gain) {
      this.gain = safeGain;
      this.onTurnedDown();
    }
    return played;
  }

  private makeMarker(length: number, amplitude: number): Float32Array {
    // Holding each value keeps the hiss within the band that is searched.
    const hold = Math.max(1, Math.round(this.sampleRate / RATE));
    const marker = new Float32Array(length);
    for (let n = 0; n < length; n += hold)
      marker.fill(this.random() < 0.5 ? amplitude : -amplitude, n, n + hold);
    return marker;
  }

  /** How much of what is played reaches the microphone by its strongest path, or 0 if nothing surely does. */
  private measureCoupling(): number {
    const fft = (this.fft ??= new FFT(SIZE));
    const padded = new Float64Array(SIZE);
    this.heard.history.latest(WINDOW).forEach((sample, n) => (padded[WINDOW + n] = sample * taper(n)));
    const [heard, marker, cross, response] = Array.from({ length: 4 }, () => new Float64Array(2 * SIZE));
    fft.realTransform(heard, padded);
    fft.realTransform(marker, this.marker.history.latest(SIZE));

    // Each band counts by how quiet it is, so that a loud tone hides nothing.
    let weightSum = 0;
    for (let start = BAND_BINS; start < SIZE / 2; start += BAND_BINS) {
      const band = heard.subarray(2 * start, 2 * (start + BAND_BINS));
      const weight = 1 / band.reduce((power, part) => power + part * part, 1e-12);
      weightSum += BAND_BINS * weight;
      for (let at = 2 * start; at < 2 * (start + BAND_BINS); at += 2) {
        cross[at] = weight * (heard[at] * marker[at] + heard[at + 1] * marker[at + 1]);
        cross[at + 1] = weight * (heard[at + 1] * marker[at] - heard[at] * marker[at + 1]);
      }
    }
    fft.inverseTransform(response, cross);

    let [lag, strongest] = [0, 0];
    for (let candidate = 0; candidate < WINDOW; candidate++) {
      if (Math.abs(response[2 * candidate]) > strongest)
        [lag, strongest] = [candidate, Math.abs(response[2 * candidate])];
    }
    // Chance is judged beside the peak, since the marker's level, and with it the chance, varies with the delay.
    const nearby = response.subarray(2 * Math.max(0, lag - 500), 2 * (lag + 500));
    const chance = Math.sqrt(nearby.reduce((sum, part) => sum + part * part, 0) / nearby.length);
    if (strongest <= CERTAINTY * chance) return 0;
    const markerEnergy = this.marker.history
      .latest(WINDOW, lag)
      .reduce((sum, sample, n) => sum + sample * sample * taper(n), 0);
    return (strongest * SIZE) / (weightSum * markerEnergy);
  }
}

/** Soft edges, so that a tone does not leak into the quiet bands. */
function taper(n: number): number {
  return Math.sin((Math.PI / 2) * Math.min(1, (8 * Math.min(n, WINDOW - n)) / WINDOW)) ** 2;
}
