import FFT from 'fft.js';

/** Hann-windowed power spectra. A sine of amplitude A on a bin's centre gives that bin A² / 2. */
export class PowerSpectrum {
  /** `fftSize / 2 + 1` bins, overwritten by each `compute`. */
  readonly power: Float32Array;
  private readonly fft: FFT;
  private readonly window: Float64Array;
  private readonly frame: Float64Array;
  private readonly complex: Float64Array;

  /** A window shorter than `fftSize` is padded with zeros. */
  constructor(
    readonly fftSize: number,
    readonly windowSize = fftSize,
  ) {
    const scale = (2 * Math.SQRT2) / windowSize;
    this.fft = new FFT(fftSize);
    this.window = Float64Array.from(
      { length: windowSize },
      (_, n) => scale * (0.5 - 0.5 * Math.cos((2 * Math.PI * n) / windowSize)),
    );
    this.frame = new Float64Array(fftSize);
    this.complex = new Float64Array(fftSize * 2);
    this.power = new Float32Array(fftSize / 2 + 1);
  }

  compute(samples: Float32Array, offset = 0): Float32Array {
    const { frame, window, complex, power } = this;
    for (let n = 0; n < window.length; n++) frame[n] = samples[offset + n] * window[n];
    this.fft.realTransform(complex, frame);
    for (let bin = 0; bin < power.length; bin++) {
      power[bin] = complex[2 * bin] * complex[2 * bin] + complex[2 * bin + 1] * complex[2 * bin + 1];
    }
    return power;
  }
}
