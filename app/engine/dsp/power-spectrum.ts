import { RealTransform } from './real-transform';

const transforms = new Map<number, RealTransform>();

/** Hann-windowed power spectra. A sine of amplitude A on a bin's centre gives that bin A² / 2. */
export class PowerSpectrum {
  /** `fftSize / 2 + 1` bins, overwritten by each `compute`. */
  readonly power: Float32Array;
  private readonly transform: RealTransform;
  private readonly window: Float32Array;

  /** A window shorter than `fftSize` is padded with zeros. */
  constructor(
    readonly fftSize: number,
    readonly windowSize = fftSize,
  ) {
    const scale = (2 * Math.SQRT2) / windowSize;
    this.transform = transforms.get(fftSize) ?? new RealTransform(fftSize);
    transforms.set(fftSize, this.transform);
    this.window = new Float32Array(windowSize).map(
      (_, n) => scale * (0.5 - 0.5 * Math.cos((2 * Math.PI * n) / windowSize)),
    );
    this.power = new Float32Array(fftSize / 2 + 1);
  }

  compute(samples: Float32Array, offset = 0): Float32Array {
    this.transform.power(samples, offset, this.window, this.power);
    return this.power;
  }
}
