/** How long the channels' relation is remembered, and how often the mix is chosen again. */
const MEMORY_SECONDS = 2;
const DECISION_SECONDS = 0.02;
/** A channel 20 dB under the strongest is taken as unconnected. */
const DEAD_POWER_SHARE = 0.01;
const INVERTED_CORRELATION = -0.5;
/** A sound this far above all that is remembered brings the choice forward: a clap could be over by then. */
const SURPRISE_POWER_RATIO = 10;
const FRAMES_AFTER_SURPRISE = 7;

/**
 * Mixes channels to mono without the two faults of a plain average: a dead channel would cost 6 dB,
 * and an inverted one would cancel the sound. The result is the same for any chunking.
 */
export class ChannelMixer {
  private readonly weights: Float64Array;
  private readonly means: Float64Array;
  private readonly covariance: Float64Array;
  private readonly decisionFrames: number;
  private framesToDecision = 0;
  private surprisingPower = 0;
  private primed = false;

  constructor(
    private readonly channelCount: number,
    sampleRate: number,
  ) {
    this.weights = new Float64Array(channelCount).fill(1 / channelCount);
    this.means = new Float64Array(channelCount);
    this.covariance = new Float64Array(channelCount * channelCount);
    this.decisionFrames = Math.round(sampleRate * DECISION_SECONDS);
  }

  /** Takes whole interleaved frames. */
  mix(interleaved: Float32Array): Float32Array {
    const { channelCount, weights } = this;
    if (channelCount === 1) return interleaved;
    const mono = new Float32Array(interleaved.length / channelCount);
    for (let frame = 0, at = 0; frame < mono.length; frame++, at += channelCount) {
      // Every seventh frame is evidence enough, at a seventh of the cost.
      if (this.framesToDecision % 7 === 0) this.observe(interleaved, at);
      if (this.framesToDecision-- === 0) this.decide();
      let sum = 0;
      for (let channel = 0; channel < channelCount; channel++)
        sum += weights[channel] * interleaved[at + channel];
      mono[frame] = sum;
    }
    return mono;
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
        this.framesToDecision = Math.min(this.framesToDecision, FRAMES_AFTER_SURPRISE);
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
    this.framesToDecision = this.decisionFrames - 1;
  }
}
