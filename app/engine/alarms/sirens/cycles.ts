import { ramp } from '../strength';
import { BIN_HZ, framesIn, REVIEW_SECONDS, type TonalSpectrum } from '../tonal-spectrum';

/** 32 bands of 47 Hz, from 375 Hz up. */
const FIRST_BIN = Math.round(375 / BIN_HZ);
const BAND_BINS = 3;
const BANDS = 32;
const MIN_LAG = framesIn(0.16);
const MAX_LAG = framesIn(3.2);
const LAGS = MAX_LAG + 2;
const KEPT_FRAMES = 256;
/** A faster change between two tones is a telephone's trill. */
const MIN_TWO_TONE_LAG = framesIn(0.52);
const MIN_REGULARITY = 0.25;
/** Evidence starts at this share of a match's worth, and grows for as long as the match lasts. */
const SWEEP_GROWTH = { start: 0.7, perSecond: 0.7 };
const TWO_TONE_GROWTH = { start: 0.55, perSecond: 0.3 };
const MAX_MATCH_SECONDS = 6;

/** How many frames are compared with those one period earlier. */
const spanFor = (lag: number): number => Math.max(framesIn(1.3), Math.round(1.5 * lag));

/** How the bands swing at one period. Each is from 0 to 1, except `width`. */
interface Swing {
  /** How much of the bands' level swings. */
  depth: number;
  /** 1 when all bands swing together, as under a beat or a beep. A moving pitch makes them take turns. */
  unison: number;
  /** About how many bands take part. */
  width: number;
  /** 1 when each band swings just after its neighbour, as under a sweep. */
  flow: number;
  /** How much of all change this swing explains: 0.8 for two tones that take equal turns. */
  plainness: number;
}

/** Finds sirens that repeat quickly, the yelp and the two-tone horn, by comparing the spectrum with its past. */
export class Cycles {
  sweepStrength = 0;
  twoToneStrength = 0;
  /** The fourth root of each band's power in each frame, so that no one tone outweighs the rest. */
  private readonly levels = new Float32Array(KEPT_FRAMES * BANDS);
  /** The same, scaled to a length of 1. */
  private readonly shapes = new Float32Array(KEPT_FRAMES * BANDS);
  /** For each frame and lag, the running total of how unlike frames so far apart were. */
  private readonly totals = new Float64Array(KEPT_FRAMES * LAGS);
  private frame = KEPT_FRAMES;
  private sweepSeconds = 0;
  private twoToneSeconds = 0;

  add({ power }: TonalSpectrum): void {
    const { levels, shapes, totals } = this;
    const slot = ++this.frame % KEPT_FRAMES;
    const now = slot * BANDS;
    let energy = 0;
    for (let band = 0, bin = FIRST_BIN; band < BANDS; band++, bin += BAND_BINS) {
      const amplitude = Math.sqrt(
        power[bin] + power[bin + 1] + power[bin + 2] + (power[bin - 1] + power[bin + 3]) / 2,
      );
      levels[now + band] = Math.sqrt(amplitude);
      energy += amplitude;
    }
    const scale = 1 / Math.sqrt(energy);
    for (let band = 0; band < BANDS; band++) shapes[now + band] = levels[now + band] * scale;
    const previous = ((this.frame - 1) % KEPT_FRAMES) * LAGS;
    for (let lag = 1; lag < LAGS; lag++) {
      const then = ((this.frame - lag) % KEPT_FRAMES) * BANDS;
      let likeness = 0;
      for (let band = 0; band < BANDS; band++) likeness += shapes[now + band] * shapes[then + band];
      totals[slot * LAGS + lag] = totals[previous + lag] + 1 - likeness;
    }
  }

  review(): void {
    let sweep = 0;
    let twoTone = 0;
    for (let lag = MIN_LAG; lag <= MAX_LAG; lag++) {
      const regularity = this.regularityAt(lag);
      if (regularity < MIN_REGULARITY) continue;
      const { depth, unison, width, flow, plainness } = this.swingAt(this.exactPeriod(lag));
      // The slower a pattern, the fewer of its periods were compared, and the more it may be chance or music.
      const doubt = 0.2 * ramp(lag, framesIn(0.4), framesIn(0.8));
      const s =
        ramp(regularity - doubt, MIN_REGULARITY, 0.55) *
        ramp(depth, 0.04, 0.08) *
        ramp(unison, 0.9, 0.75) *
        ramp(width, 8, 12) *
        ramp(flow, 0.7, 0.85);
      sweep = Math.max(sweep, s);
      if (lag < MIN_TWO_TONE_LAG) continue;
      const t =
        ramp(regularity, 0.45, 0.7) *
        ramp(depth, 0.07, 0.13) *
        ramp(unison, 0.8, 0.6) *
        ramp(width, 20, 16) *
        ramp(plainness, 0.4, 0.6);
      twoTone = Math.max(twoTone, t);
    }
    this.sweepSeconds = lasting(this.sweepSeconds, sweep);
    this.twoToneSeconds = lasting(this.twoToneSeconds, twoTone);
    this.sweepStrength = sweep * (SWEEP_GROWTH.start + SWEEP_GROWTH.perSecond * this.sweepSeconds);
    this.twoToneStrength =
      twoTone * (TWO_TONE_GROWTH.start + TWO_TONE_GROWTH.perSecond * this.twoToneSeconds);
  }

  /** How unlike the last `span` frames are, on average, to those `lag` frames before them. */
  private changeOver(lag: number, span: number): number {
    const { totals, frame } = this;
    return (
      (totals[(frame % KEPT_FRAMES) * LAGS + lag] - totals[((frame - span) % KEPT_FRAMES) * LAGS + lag]) /
      span
    );
  }

  /** 1 when the sound comes back exactly after `lag` frames, and not after a half or a third of them. */
  private regularityAt(lag: number): number {
    const span = spanFor(lag);
    const change = this.changeOver(lag, span);
    if (change > this.changeOver(lag - 1, span) || change > this.changeOver(lag + 1, span)) return 0;
    let sooner = Infinity;
    for (let part = Math.ceil(0.3 * lag); part <= 0.7 * lag; part++)
      sooner = Math.min(sooner, this.changeOver(part, span));
    // A steady sound does not change at any lag.
    return (sooner - change) / (sooner + 0.003);
  }

  private exactPeriod(lag: number): number {
    const [before, at, after] = [lag - 1, lag, lag + 1].map((near) => this.changeOver(near, spanFor(lag)));
    return lag + (before - after) / (2 * (Math.max(before, after) - at) + 1e-9);
  }

  private swingAt(period: number): Swing {
    const frames = Math.round(period * Math.max(2, Math.round(framesIn(1.6) / period)));
    const angles = Array.from({ length: frames }, (_, ago) => (2 * Math.PI * ago) / period);
    const cosines = angles.map(Math.cos);
    const sines = angles.map(Math.sin);
    const sum = { x: 0, y: 0, size: 0, swing: 0, level: 0, variation: 0, flow: 0 };
    let lowerX = 0;
    let lowerY = 0;
    for (let band = 0; band < BANDS; band++) {
      let x = 0;
      let y = 0;
      let total = 0;
      let squares = 0;
      for (let ago = 0; ago < frames; ago++) {
        const level = this.levels[((this.frame - ago) % KEPT_FRAMES) * BANDS + band];
        x += level * cosines[ago];
        y += level * sines[ago];
        total += level;
        squares += level * level;
      }
      const size = Math.sqrt(x * x + y * y);
      sum.x += x * size;
      sum.y += y * size;
      sum.size += size;
      sum.swing += size * size;
      sum.level += total * total;
      sum.variation += squares * frames - total * total;
      sum.flow += x * lowerX + y * lowerY;
      lowerX = x;
      lowerY = y;
    }
    return {
      depth: Math.sqrt(sum.swing / sum.level),
      unison: Math.hypot(sum.x, sum.y) / sum.swing,
      width: sum.size ** 2 / sum.swing,
      flow: sum.flow / sum.swing,
      plainness: (2 * sum.swing) / sum.variation,
    };
  }
}

/** For how long a pattern has matched, after one more review. */
function lasting(seconds: number, match: number): number {
  return Math.min(MAX_MATCH_SECONDS, Math.max(0, seconds + REVIEW_SECONDS * (1.5 * match - 0.5)));
}
