/** -6 dBFS. */
export const LIMITER_CEILING = 0.5;
const RELEASE_SECONDS = 0.25;
const DC_SECONDS = 0.02;

/** Protects the ears: no sample leaves it above the ceiling. Quieter sound passes as it is, less any DC. */
export class Limiter {
  private envelope = 0;
  private offset?: number;

  constructor(private readonly sampleRate: number) {}

  process(samples: Float32Array): Float32Array {
    const release = Math.exp(-1 / (RELEASE_SECONDS * this.sampleRate));
    return samples.map((sample) => {
      if (!Number.isFinite(sample)) return 0;
      this.offset ??= sample;
      const centred = sample - this.offset;
      this.offset += centred / (DC_SECONDS * this.sampleRate);
      this.envelope = Math.max(Math.abs(centred), this.envelope * release);
      return centred * Math.min(1, LIMITER_CEILING / this.envelope);
    });
  }
}
