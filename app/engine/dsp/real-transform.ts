import { createKernels, type Kernels } from './kernels';

/** A real FFT of one size, as a complex FFT of half that size. It keeps nothing between calls. */
export class RealTransform {
  /** Two buffers that the stages swap, then each stage's turns. */
  private readonly kernels: Kernels;
  private readonly stages: number;
  /** Where each point of the complex FFT ends up: at its number with the bits reversed. */
  private readonly places: Int32Array;
  private readonly cosines: Float32Array;
  private readonly sines: Float32Array;

  constructor(private readonly size: number) {
    const points = size / 2;
    const stages = (this.stages = Math.log2(points));
    if (!Number.isInteger(stages) || stages < 2) throw new RangeError(`${size} is no size for an FFT`);
    this.kernels = createKernels(2 * size + stages * points);
    for (let stage = 0, at = 2 * size; stage < stages; stage++) {
      for (let point = 0; point < points / 2; point++) {
        const angle = (-2 * Math.PI * ((point >> stage) << stage)) / points;
        this.kernels.floats[at++] = Math.cos(angle);
        this.kernels.floats[at++] = Math.sin(angle);
      }
    }
    this.places = Int32Array.from({ length: points + 1 }, (_, point) => {
      let reversed = 0;
      for (let bit = 0; bit < stages; bit++) reversed = (reversed << 1) | ((point >> bit) & 1);
      return (stages % 2) * size + 2 * reversed;
    });
    this.cosines = new Float32Array(points / 2 + 1).map((_, bin) => Math.cos((2 * Math.PI * bin) / size));
    this.sines = this.cosines.toReversed();
  }

  power(samples: Float32Array, offset: number, window: Float32Array, power: Float32Array): void {
    const { size, kernels, places, cosines, sines } = this;
    const { floats } = kernels;
    const points = size >> 1;
    for (let n = 0; n < window.length; n++) floats[n] = samples[offset + n] * window[n];
    if (window.length < size) floats.fill(0, window.length, size);
    for (let stage = 0, from = 0; stage < this.stages; stage++, from = size - from) {
      kernels.butterflies(from, size - from, 2 * size + stage * points, size);
    }
    // The even samples went in as real parts and the odd ones as imaginary. This parts their spectra.
    for (let bin = 0; bin < cosines.length; bin++) {
      const low = places[bin];
      const high = places[points - bin];
      const evenReal = floats[low] + floats[high];
      const evenImaginary = floats[low + 1] - floats[high + 1];
      const oddReal = floats[low + 1] + floats[high + 1];
      const oddImaginary = floats[high] - floats[low];
      const real = oddReal * cosines[bin] + oddImaginary * sines[bin];
      const imaginary = oddImaginary * cosines[bin] - oddReal * sines[bin];
      power[bin] = ((evenReal + real) ** 2 + (evenImaginary + imaginary) ** 2) / 4;
      power[points - bin] = ((evenReal - real) ** 2 + (evenImaginary - imaginary) ** 2) / 4;
    }
  }
}
