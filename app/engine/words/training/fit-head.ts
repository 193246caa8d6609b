import { clamp, quantile } from '../../dsp/numbers';
import { scaled } from '../../dsp/samples';
import { MAX_WINDOW_HOPS, type Plane, valueAt, type WordHead } from '../word-head';
import { EMBEDDING_SIZE } from '../word-model';
import type { Chance } from './chance';
import { LinearFit } from './linear-fit';
import type { Cue, Rehearsal, Role } from './rehearsal';

/** The window runs from just after the phrase starts to this many hops after the end of its cut. */
export const TAIL_HOPS = 4;
/** Cuts are not exact, so each scene's window may slide this far to where it fits best. */
const SLIDE_HOPS = 3;
const ROUNDS = 4;
const PASSES = 6;
const RANDOM_NEGATIVES = 500;
const HARD_NEGATIVES = 300;
/** What all the word's scenes weigh together, and what one window of background weighs. */
const WORD_COST = 3;
const BACKGROUND_COST = 0.01;
const BACKGROUND_QUANTILE = 0.999;
/** Many sounds are like a word of one syllable, so below 0.6 s with its margins a word must match better. */
const SHORT_HOPS = 7.5;
const [RAISE_PER_HOP, MAX_RAISE] = [0.08, 0.2];
/** From the mean of what a guard is against (0) to that of the word (1). Higher lost real speakers. */
const [HALF_THRESHOLD, RIVAL_THRESHOLD] = [0.4, 0.25];
const GUARD_COST = 5;
const MOMENTS_PER_SCENE = 3;
/** Rivals differ from the word in many ways, so each guard takes on the worst of those that still pass. */
const RIVAL_GUARDS = 2;
const WORST_RIVALS_SHARE = 0.15;
const MIN_WORST_RIVALS = 24;

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const range = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, i) => from + i);

/** The plane, moved and scaled so that `low` to `high` spans 1, and it is zero at `threshold` of the way. */
function calibrated({ weights, bias }: Plane, low: number, high: number, threshold: number): Plane {
  const scale = 1 / Math.max(high - low, 0.1);
  return { weights: scaled(weights, scale), bias: (bias - low) * scale - threshold };
}

class HeadFitter {
  private readonly windowHops: number;
  /** Where the window ends in each of the word's scenes. */
  private wordEnds: number[];

  constructor(
    private readonly rehearsal: Rehearsal,
    private readonly background: Float32Array,
    private readonly chance: Chance,
  ) {
    this.windowHops = clamp(Math.round(rehearsal.phraseHops) + TAIL_HOPS, 1, MAX_WINDOW_HOPS);
    this.wordEnds = this.cuesOf('word').map(({ phraseEnd }) => Math.round(phraseEnd) + TAIL_HOPS);
  }

  /** Each round adds the background that the last one took for the word. */
  fitMatch(threshold: number): Plane {
    const { background, windowHops, chance } = this;
    const allEnds = range(windowHops, background.length / EMBEDDING_SIZE);
    const negatives = new Set(Array.from({ length: RANDOM_NEGATIVES }, () => chance.pick(allEnds)));
    for (let round = 1; ; round++) {
      const fit = this.startFit(WORD_COST);
      for (const end of negatives) fit.add(this.window(background, end), -1, BACKGROUND_COST);
      fit.fit(PASSES);
      const values = allEnds.map((end) => valueAt(fit, background, end));
      this.wordEnds = this.cuesOf('word').map(({ phraseEnd, end }) => {
        const usual = Math.round(phraseEnd) + TAIL_HOPS;
        return this.bestFirst([fit], range(usual - SLIDE_HOPS, Math.min(end, usual + SLIDE_HOPS)))[0];
      });
      if (round === ROUNDS) {
        const high = this.meanAt(fit, this.wordEnds);
        return calibrated(fit, quantile(values, BACKGROUND_QUANTILE), high, threshold);
      }
      const hard = quantile(values, 1 - (round * HARD_NEGATIVES) / values.length);
      allEnds.forEach((end, i) => values[i] >= hard && negatives.add(end));
    }
  }

  /** The moments in a role's scenes at which `match` is most taken in. */
  temptations(match: Plane, role: Role): number[] {
    return this.cuesOf(role).flatMap(({ start, end }) =>
      this.bestFirst([match], range(start + 1, end)).slice(0, MOMENTS_PER_SCENE),
    );
  }

  /** Tells the word from the windows that end at `ends`. */
  fitGuard(ends: number[], threshold: number): Plane {
    const { embeddings } = this.rehearsal;
    const fit = this.startFit(GUARD_COST);
    for (const end of ends) fit.add(this.window(embeddings, end), -1, GUARD_COST / ends.length);
    fit.fit(2 * PASSES);
    return calibrated(fit, this.meanAt(fit, ends), this.meanAt(fit, this.wordEnds), threshold);
  }

  /** In the order of how far each window lies inside all the planes. */
  bestFirst(planes: Plane[], ends: number[]): number[] {
    const { embeddings } = this.rehearsal;
    return ends
      .map((end) => ({ end, value: Math.min(...planes.map((plane) => valueAt(plane, embeddings, end))) }))
      .sort((a, b) => b.value - a.value)
      .map(({ end }) => end);
  }

  private startFit(wordCost: number): LinearFit {
    const fit = new LinearFit(this.windowHops * EMBEDDING_SIZE, this.chance);
    for (const end of this.wordEnds) {
      fit.add(this.window(this.rehearsal.embeddings, end), 1, wordCost / this.wordEnds.length);
    }
    return fit;
  }

  private cuesOf(role: Role): Cue[] {
    return this.rehearsal.cues.filter((cue) => cue.role === role);
  }

  private window(embeddings: Float32Array, end: number): Float32Array {
    return embeddings.subarray((end - this.windowHops) * EMBEDDING_SIZE, end * EMBEDDING_SIZE);
  }

  private meanAt(plane: Plane, ends: number[]): number {
    return mean(ends.map((end) => valueAt(plane, this.rehearsal.embeddings, end)));
  }
}

/**
 * Learns a word from its rehearsal, against embeddings of speech and noise that do not hold it. On the scale
 * of `threshold`, the background's 99.9th percentile is 0 and the mean of the word's scenes is 1.
 */
export function fitHead(
  rehearsal: Rehearsal,
  background: Float32Array,
  threshold: number,
  chance: Chance,
): WordHead {
  const fitter = new HeadFitter(rehearsal, background, chance);
  const raise = clamp((SHORT_HOPS - rehearsal.phraseHops) * RAISE_PER_HOP, 0, MAX_RAISE);
  const match = fitter.fitMatch(threshold + raise);
  const halves: Role[] = ['opening', 'ending'];
  const guards = halves.map((role) => fitter.fitGuard(fitter.temptations(match, role), HALF_THRESHOLD));
  const rivals = fitter.temptations(match, 'rival');
  const worstCount = Math.max(MIN_WORST_RIVALS, WORST_RIVALS_SHARE * rivals.length);
  for (let i = 0; i < RIVAL_GUARDS && rivals.length > 0; i++) {
    const worst = fitter.bestFirst([match, ...guards], rivals).slice(0, worstCount);
    guards.push(fitter.fitGuard(worst, RIVAL_THRESHOLD));
  }
  return { match, guards };
}
