import { SampleHistory } from '../engine/dsp/sample-history';
import type { Recording } from '../engine/dsp/samples';

const KEPT_SECONDS = 10;

/** The last seconds that were heard, in memory only, addressed by the second of input. */
export class RecentAudio {
  sampleRate = 16_000;
  /** All the input so far. It stands still while nothing is heard. */
  endSeconds = 0;
  private history?: SampleHistory;
  private sampleCount = 0;

  append(samples: Float32Array, sampleRate: number): void {
    if (sampleRate !== this.sampleRate) this.clear();
    this.sampleRate = sampleRate;
    this.endSeconds += samples.length / sampleRate;
    this.history ??= new SampleHistory(KEPT_SECONDS * sampleRate);
    this.history.append(samples);
    this.sampleCount = Math.min(this.history.capacity, this.sampleCount + samples.length);
  }

  /** As much as is still kept from that second on. */
  since(seconds: number): Recording {
    const wanted = Math.max(0, Math.round((this.endSeconds - seconds) * this.sampleRate));
    const samples = this.history?.latest(Math.min(wanted, this.sampleCount)).slice() ?? new Float32Array(0);
    return { samples, sampleRate: this.sampleRate };
  }

  clear(): void {
    this.history = undefined;
    this.sampleCount = 0;
  }
}
