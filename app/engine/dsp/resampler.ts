import { concatenate } from './samples';

/** With a Kaiser window of this shape, aliases are about 50 dB down and the band is flat to 80 %. */
const ZERO_CROSSINGS = 8;
const KAISER_BETA = 5;
const MAX_PHASES = 512;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; k < 24; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

function windowedSincBank(phases: number, taps: number, cutoff: number): Float64Array {
  const bank = new Float64Array(phases * taps);
  for (let phase = 0; phase < phases; phase++) {
    const kernel = Float64Array.from({ length: taps }, (_, tap) => {
      const distance = tap - (taps / 2 - 1) - phase / phases;
      const angle = Math.PI * cutoff * distance;
      const window = besselI0(KAISER_BETA * Math.sqrt(Math.max(0, 1 - ((2 * distance) / taps) ** 2)));
      return window * (angle === 0 ? 1 : Math.sin(angle) / angle);
    });
    const sum = kernel.reduce((total, weight) => total + weight);
    bank.set(
      kernel.map((weight) => weight / sum),
      phase * taps,
    );
  }
  return bank;
}

/**
 * Band-limited streaming resampler between whole-number rates. Its output is the same for any
 * chunking, and after n samples it has given exactly ceil(n * toRate / fromRate), which the engine's
 * fixed steps rely on and the WASM libraries do not promise.
 */
export class Resampler {
  /** The output lags the input by this many input samples. */
  readonly delaySamples: number;
  private readonly taps: number;
  private readonly phases: number;
  private readonly bank: Float64Array;
  /** For whole ratios: how far from the middle of the kernel it is not zero. */
  private readonly distances: Int32Array;
  private input: Float64Array;
  private output = new Float32Array(0);
  /** Where the next output falls in the next chunk, in input samples times `toRate`. */
  private position = 0;

  constructor(
    private readonly fromRate: number,
    private readonly toRate: number,
  ) {
    const cutoff = Math.min(1, toRate / fromRate);
    this.taps = 4 * Math.ceil((ZERO_CROSSINGS * Math.max(fromRate, toRate)) / toRate / 2);
    this.delaySamples = fromRate === toRate ? 0 : this.taps / 2;
    this.phases = Math.min(MAX_PHASES, toRate / greatestCommonDivisor(fromRate, toRate));
    this.bank = windowedSincBank(this.phases, this.taps, cutoff);
    this.distances = Int32Array.from({ length: this.taps / 2 }, (_, n) => n).filter(
      (n) => (n * toRate) % fromRate !== 0,
    );
    this.input = new Float64Array(this.taps - 1);
  }

  /** The result is valid until the next call. */
  process(chunk: Float32Array): Float32Array {
    const { fromRate, toRate, taps } = this;
    if (fromRate === toRate) return chunk;
    const kept = taps - 1;
    if (this.input.length < kept + chunk.length) {
      const larger = new Float64Array(kept + chunk.length);
      larger.set(this.input.subarray(0, kept));
      this.input = larger;
    }
    this.input.set(chunk, kept);
    const count = Math.max(0, Math.ceil((chunk.length * toRate - this.position) / fromRate));
    if (this.output.length < count) this.output = new Float32Array(count);

    if (fromRate % toRate === 0) this.decimate(count);
    else this.interpolate(count);
    this.position += count * fromRate - chunk.length * toRate;
    this.input.copyWithin(0, chunk.length, chunk.length + kept);
    return this.output.subarray(0, count);
  }

  /**
   * For whole ratios, such as 48 to 16 kHz. The one kernel is then symmetric, and zero at every multiple
   * of the ratio, which leaves a third of the multiplications.
   */
  private decimate(count: number): void {
    const { input, output, bank, distances } = this;
    const ratio = (this.fromRate / this.toRate) | 0;
    const middle = (this.taps >> 1) - 1;
    const start = (this.position / this.toRate + middle) | 0;
    for (let n = 0, at = start; n < count; n++, at += ratio) output[n] = input[at] * bank[middle];
    // Four taps at a time over the whole chunk: a long inner loop runs twice as fast as a short one.
    for (let tap = 0; tap < distances.length; tap += 4) {
      const a = distances[tap];
      const b = distances[tap + 1];
      const c = distances[tap + 2];
      const d = distances[tap + 3];
      const weightA = bank[middle + a];
      const weightB = bank[middle + b];
      const weightC = bank[middle + c];
      const weightD = bank[middle + d];
      for (let n = 0, at = start; n < count; n++, at += ratio) {
        output[n] +=
          (input[at - a] + input[at + a]) * weightA +
          (input[at - b] + input[at + b]) * weightB +
          ((input[at - c] + input[at + c]) * weightC + (input[at - d] + input[at + d]) * weightD);
      }
    }
  }

  private interpolate(count: number): void {
    const { fromRate, toRate, taps, phases, bank, input, output } = this;
    for (let n = 0, position = this.position; n < count; n++, position += fromRate) {
      let at = Math.floor(position / toRate);
      let weight = Math.floor(((position - at * toRate) * phases) / toRate) * taps;
      let even = 0;
      let odd = 0;
      for (const last = weight + taps; weight < last; weight += 4, at += 4) {
        even += input[at] * bank[weight] + input[at + 2] * bank[weight + 2];
        odd += input[at + 1] * bank[weight + 1] + input[at + 3] * bank[weight + 3];
      }
      output[n] = even + odd;
    }
  }
}

/** Resamples a whole recording, with no delay. */
export function resample(samples: Float32Array, fromRate: number, toRate: number): Float32Array {
  const resampler = new Resampler(fromRate, toRate);
  const late = resampler.process(concatenate([samples, new Float32Array(resampler.delaySamples * 2)]));
  const lead = Math.round((resampler.delaySamples * toRate) / fromRate);
  return late.slice(lead, lead + Math.round((samples.length * toRate) / fromRate));
}
