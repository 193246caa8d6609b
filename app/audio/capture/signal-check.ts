/** A resampler leaves a ripple on a constant. The quietest real microphone is far above both. */
const FLAT_TOLERANCE = 1e-7;
const FLAT_TOLERANCE_OF_OFFSET = 2e-5;
const CLIP_LEVEL = 0.99;
const CLIPPED_SHARE = 0.005;
/** A sample of the samples is enough. A prime does not fall in step with a tone. */
const CLIP_STRIDE = 13;

/** Tells a live microphone from a dead one, however quiet the room. */
export class FlatlineMeter {
  /** How long the signal has stood at `value`. */
  flatSeconds = 0;
  value = 0;

  /** Returns whether these samples vary at all. */
  take(samples: Float32Array, sampleRate: number): boolean {
    const last = samples[samples.length - 1];
    const tolerance = FLAT_TOLERANCE + Math.abs(last) * FLAT_TOLERANCE_OF_OFFSET;
    // Written so that NaN, which is no sound either, counts as flat.
    const differs = (sample: number): boolean => Math.abs(sample - last) > tolerance;
    const lastChange = samples.findLastIndex(differs);
    if (lastChange >= 0 || differs(this.value)) this.flatSeconds = 0;
    this.flatSeconds += (samples.length - 1 - lastChange) / sampleRate;
    this.value = last;
    return lastChange >= 0;
  }
}

export function isClipped(samples: Float32Array): boolean {
  let clipped = 0;
  for (let i = 0; i < samples.length; i += CLIP_STRIDE) if (Math.abs(samples[i]) >= CLIP_LEVEL) clipped++;
  return clipped * CLIP_STRIDE > samples.length * CLIPPED_SHARE;
}
