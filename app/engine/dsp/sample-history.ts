/** The most recent samples of a stream, readable as one array without copying. Starts as silence. */
export class SampleHistory {
  private readonly buffer: Float32Array;
  private end: number;

  constructor(readonly capacity: number) {
    this.buffer = new Float32Array(capacity * 2);
    this.end = capacity;
  }

  append(samples: Float32Array): void {
    const fresh = samples.length > this.capacity ? samples.subarray(-this.capacity) : samples;
    if (this.end + fresh.length > this.buffer.length) {
      this.buffer.copyWithin(0, this.end - this.capacity, this.end);
      this.end = this.capacity;
    }
    this.buffer.set(fresh, this.end);
    this.end += fresh.length;
  }

  /** A view of `count` samples that ends `ago` samples back. Valid until the next append. */
  latest(count: number, ago = 0): Float32Array {
    if (count + ago > this.capacity) throw new RangeError(`Only ${this.capacity} samples are kept`);
    return this.buffer.subarray(this.end - ago - count, this.end - ago);
  }
}
