/** A neural model that turns speech into embeddings. */
export interface WordModel {
  embed(melFrames: Float32Array): Promise<Float32Array>;
}
