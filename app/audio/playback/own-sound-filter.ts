/** Wide enough for a note's soft edges, and narrow enough to leave the rest of the room alone. */
const NOTCH_WIDTH_HZ = 90;
const STAGES = 3;
const FADE_SECONDS = 0.05;

class Notch {
  private readonly gain: number;
  private readonly a1: number;
  private readonly a2: number;
  private z1 = 0;
  private z2 = 0;

  /** Starts as if `offset` had always been there, so that a DC offset does not ring it. */
  constructor(hz: number, sampleRate: number, offset: number) {
    this.gain = 1 / (1 + Math.tan((Math.PI * NOTCH_WIDTH_HZ) / sampleRate));
    this.a1 = -2 * this.gain * Math.cos((2 * Math.PI * hz) / sampleRate);
    this.a2 = 2 * this.gain - 1;
    this.z1 = this.z2 = (1 - this.gain) * offset;
  }

  filter(samples: Float32Array): void {
    const { gain, a1, a2 } = this;
    for (let i = 0; i < samples.length; i++) {
      const input = samples[i];
      const output = gain * input + this.z1;
      this.z1 = a1 * (input - output) + this.z2;
      this.z2 = gain * input - a2 * output;
      samples[i] = output;
    }
  }
}

interface Band {
  untilMs: number;
  /** How much of the filtered signal is used. Switching at once would click. */
  share: number;
  sampleRate?: number;
  notches: Notch[];
}

/**
 * Takes Earshot's own notes out of the microphone's sound while they play. Ignoring the microphone
 * for that time would be simpler, but would make every chime a moment of deafness.
 */
export class OwnSoundFilter {
  private readonly bands = new Map<number, Band>();

  expect(frequenciesHz: number[], untilMs: number): void {
    for (const hz of frequenciesHz) {
      const band = this.bands.get(hz) ?? { untilMs, share: 0, notches: [] };
      band.untilMs = Math.max(band.untilMs, untilMs);
      this.bands.set(hz, band);
    }
  }

  apply(samples: Float32Array, sampleRate: number, nowMs: number): Float32Array {
    let result = samples;
    for (const [hz, band] of this.bands) {
      if (band.sampleRate !== sampleRate) {
        band.sampleRate = sampleRate;
        band.notches = Array.from({ length: STAGES }, () => new Notch(hz, sampleRate, samples[0]));
      }
      const filtered = result.slice();
      for (const notch of band.notches) notch.filter(filtered);
      const startMs = nowMs - (1000 * samples.length) / sampleRate;
      const change = (startMs < band.untilMs ? 1 : -1) / (FADE_SECONDS * sampleRate);
      for (let i = 0; i < filtered.length; i++) {
        band.share = Math.max(0, Math.min(1, band.share + change));
        filtered[i] = result[i] + band.share * (filtered[i] - result[i]);
      }
      result = filtered;
      if (band.share === 0) this.bands.delete(hz);
    }
    return result;
  }
}
