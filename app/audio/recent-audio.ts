import { concatenate, type Recording } from '../engine/dsp/samples';

const KEPT_SECONDS = 12;

/** The last seconds that were heard, in memory only, addressed by the second of input. */
export class RecentAudio {
  sampleRate = 16_000;
  /** All the input so far. It stands still while nothing is heard. */
  endSeconds = 0;
  private blocks: Float32Array[] = [];
  private sampleCount = 0;

  append(samples: Float32Array, sampleRate: number): void {
    if (sampleRate !== this.sampleRate) this.clear();
    this.sampleRate = sampleRate;
    this.endSeconds += samples.length / sampleRate;
    this.blocks.push(samples);
    this.sampleCount += samples.length;
    while (this.sampleCount - this.blocks[0].length >= KEPT_SECONDS * sampleRate) {
      this.sampleCount -= this.blocks.shift()?.length ?? 0;
    }
  }

  /** As much as is still kept from that second on. */
  since(seconds: number): Recording {
    const wanted = Math.max(0, Math.round((this.endSeconds - seconds) * this.sampleRate));
    let first = this.blocks.length;
    for (let count = 0; first > 0 && count < wanted;) count += this.blocks[--first].length;
    const samples = concatenate(this.blocks.slice(first));
    return { samples: samples.subarray(Math.max(0, samples.length - wanted)), sampleRate: this.sampleRate };
  }

  clear(): void {
    this.blocks = [];
    this.sampleCount = 0;
  }
}
