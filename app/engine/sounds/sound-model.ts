/** A neural model that names everyday sounds. */
export interface SoundModel {
  readonly classNames: readonly string[];
  /** One score from 0 to 1 for each class, for 15,600 samples at 16 kHz. */
  classify(window: Float32Array): Promise<{ scores: Float32Array }>;
}
