/** How long the channels' relation is remembered, and how often the mix is chosen again. */
const MEMORY_SECONDS = 2;
const DECISION_SECONDS = 0.02;
/** A channel 20 dB under the strongest is taken as unconnected. */
const DEAD_POWER_SHARE = 0.01;
const INVERTED_CORRELATION = -0.5;
/** A sound this far above all that is remembered brings the choice forward: a clap could be over by then. */
const SURPRISE_POWER_RATIO = 10;
const LOOKS_AFTER_SURPRISE = 1;
/** This many frames a second are evidence enough. */
const LOOKS_PER_SECOND = 2300;

/**
 * Mixes channels to mono without the two faults of a plain average: a dead channel would cost 6 dB,
 * and an inverted one would cancel the sound. The result is the same for any chunking.
 */
export class ChannelMixer {
  private readonly weights: Float64Array;
  private readonly means: Float64Array;
  private readonly covariance: Float64Array;
  private readonly lookFrames: number;
  private framesToLook = 0;
  private looksToDecision = 0;
  private surprisingPower = 0;
  private primed = false;

  constructor(
    private readonly channelCount: number,
    sampleRate: number,
  ) {
    this.weights = new Float64Array(channelCount).fill(1 / channelCount);
    this.means = new Float64Array(channelCount);
    this.covariance = new Float64Array(channelCount * channelCount);
    this.lookFrames = Math.ceil(sampleRate / LOOKS_PER_SECOND);
  }

  /** Takes whole interleaved frames. */
  mix(interleaved: Float32Array): Float32Array {
    const { channelCount } = this;
    if (channelCount === 1) return interleaved;
    const mono = new Float32Array(interleaved.length / channelCount);
    for (let frame = 0; frame < mono.length;) {
      if (this.framesToLook === 0) this.look(interleaved, frame * channelCount);
      const end = Math.min(mono.length, frame + this.framesToLook);
      this.weigh(interleaved, mono, frame, end);
      this.framesToLook -= end - frame;
      frame = end;
    }
    return mono;
  }

  private weigh(interleaved: Float32Array, mono: Float32Array, start: number, end: number): void {
    const { channelCount, weights } = this;
    const left = weights[0];
    const right = weights[1];
    // Stereo never enters the inner loop, which would double its cost.
    for (let frame = start, at = start * channelCount; frame < end; frame++, at += channelCount) {
      let sum = left * interleaved[at] + right * interleaved[at + 1];
      for (let channel = 2; channel < channelCount; channel++)
        sum += weights[channel] * interleaved[at + channel];
      mono[frame] = sum;
    }
  }

  private look(interleaved: Float32Array, at: number): void {
    this.observe(interleaved, at);
    if (this.looksToDecision-- === 0) this.decide();
    this.framesToLook = this.lookFrames;
  }

  private observe(interleaved: Float32Array, at: number): void {
    const { channelCount, means, covariance } = this;
    for (let a = 0; a < channelCount; a++) {
      if (!Number.isFinite(interleaved[at + a])) return;
    }
    for (let a = 0; a < channelCount; a++) {
      means[a] += (interleaved[at + a] - means[a]) * (this.primed ? 0.01 : 1);
      const deviation = interleaved[at + a] - means[a];
      for (let b = 0; b <= a; b++)
        covariance[a * channelCount + b] += deviation * (interleaved[at + b] - means[b]);
      if (covariance[a * channelCount + a] > this.surprisingPower)
        this.looksToDecision = Math.min(this.looksToDecision, LOOKS_AFTER_SURPRISE);
    }
    this.primed = true;
  }

  private decide(): void {
    const { channelCount, weights, covariance } = this;
    const between = (a: number, b: number): number =>
      covariance[Math.max(a, b) * channelCount + Math.min(a, b)];
    let strongest = 0;
    for (let channel = 1; channel < channelCount; channel++) {
      if (between(channel, channel) > between(strongest, strongest)) strongest = channel;
    }
    const strongestPower = between(strongest, strongest);
    this.surprisingPower = SURPRISE_POWER_RATIO * strongestPower;
    let liveCount = 0;
    for (let channel = 0; channel < channelCount; channel++) {
      const power = between(channel, channel);
      const inverted = between(channel, strongest) < INVERTED_CORRELATION * Math.sqrt(power * strongestPower);
      // The earlier of an opposed pair keeps its sign, so the mix never flips as their levels cross.
      const sign = inverted ? -1 : 1;
      weights[channel] = power < DEAD_POWER_SHARE * strongestPower ? 0 : sign;
      liveCount += Math.abs(weights[channel]);
    }
    const polarity = weights.find((weight) => weight !== 0) ?? 1;
    for (let channel = 0; channel < channelCount; channel++) weights[channel] *= polarity / liveCount;
    for (let i = 0; i < covariance.length; i++) covariance[i] *= 1 - DECISION_SECONDS / MEMORY_SECONDS;
    this.looksToDecision = Math.round(DECISION_SECONDS * LOOKS_PER_SECOND) - 1;
  }
}
