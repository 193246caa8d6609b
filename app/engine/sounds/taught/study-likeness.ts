import { clamp, roundTo } from '../../dsp/numbers';
import { rms } from '../../dsp/samples';
import { ANALYSIS_RATE } from '../../features/audio-16k';
import { CLASSES } from '../classes';
import { ModelWindow } from '../model-window';
import { type SoundModel, WINDOW_SAMPLES } from '../sound-model';
import { type Example, excerpt } from './example';
import { MAX_RIVALS } from './learned-sound';
import { likeness, meanPortrait, type Portrait, portraitOf, similarity } from './portrait';
import type { Study } from './study';

const HOP_SAMPLES = 0.16 * ANALYSIS_RATE;
/** The first window ends where the live one does after a sleep. */
const FIRST_END_SAMPLES = 0.42 * ANALYSIS_RATE;
const MAX_SOUND_SAMPLES = 6 * ANALYSIS_RATE;
/** Windows that hold only a sound's tail look alike whatever the sound was. */
const MIN_RMS_SHARE = 0.5;
const WINDOWS_PER_EXAMPLE = 4;
const RIVALS_PER_COUNTER_EXAMPLE = 4;
/** Examples of one kind of sound scored above this against each other, and unrelated ones below. */
const MIN_ALIKE = 0.45;
/** Nothing could tell such a counter-example from the sound, and trying would lose real alerts. */
const SAME_SOUND = 0.97;
const UNNAMED = new Set<number>([...CLASSES.vague, ...CLASSES.silence]);

interface View {
  portrait: Portrait;
  /** The model's highest score for a definite class. */
  sureness: number;
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const rounded = (portrait: Portrait): number[] => Array.from(portrait, (value) => roundTo(value, 4));

/** What the model makes of each window of an example's sound. */
async function viewsOf({ samples, start, end, roomPower }: Example, model: SoundModel): Promise<View[]> {
  const windows: Float32Array[] = [];
  const last = Math.min(end, start + MAX_SOUND_SAMPLES) + WINDOW_SAMPLES - HOP_SAMPLES;
  for (let to = start + FIRST_END_SAMPLES; to <= last; to += HOP_SAMPLES) {
    windows.push(excerpt(samples, to - WINDOW_SAMPLES, to));
  }
  const leastRms = MIN_RMS_SHARE * Math.max(...windows.map(rms));
  const modelWindow = new ModelWindow();
  const views: View[] = [];
  for (const window of windows.filter((candidate) => rms(candidate) >= leastRms)) {
    const { scores, logits } = await model.classify(modelWindow.prepare(window, roomPower));
    const sureness = Math.max(...scores.filter((_, index) => !UNNAMED.has(index)));
    views.push({ portrait: portraitOf(logits), sureness });
  }
  return views;
}

async function summarise(example: Example, model: SoundModel): Promise<View> {
  const views = await viewsOf(example, model);
  const best = views.sort((a, b) => b.sureness - a.sureness).slice(0, WINDOWS_PER_EXAMPLE);
  return {
    portrait: meanPortrait(best.map(({ portrait }) => portrait)),
    sureness: mean(best.map(({ sureness }) => sureness)),
  };
}

/** For each view, its similarity to the mean of the others. */
function agreements(views: View[]): number[] {
  return views.map((view) =>
    similarity(
      view.portrait,
      meanPortrait(views.filter((other) => other !== view).map(({ portrait }) => portrait)),
    ),
  );
}

/**
 * Examples that agree closely allow a high threshold. So must a sound that the model cannot name have one,
 * since every click and thud looks somewhat like it. The numbers were chosen on eleven kinds of sound.
 */
function thresholdFor(views: View[]): number {
  const byAgreement = mean(agreements(views)) - 0.14;
  const bySureness = 0.97 - 0.35 * mean(views.map(({ sureness }) => sureness));
  return roundTo(clamp(Math.max(byAgreement, bySureness), 0.68, 0.9), 3);
}

/** Studies examples of a sound that varies, such as a knock or a bark, by what the model makes of them. */
export async function studyLikeness(examples: Example[], model: SoundModel): Promise<Study> {
  const views: View[] = [];
  for (const example of examples) views.push(await summarise(example, model));
  const alike = views.map((view) =>
    views.some((other) => other !== view && similarity(view.portrait, other.portrait) >= MIN_ALIKE),
  );
  return {
    alike,
    async learn(counterExamples) {
      const kept = views.filter((_, index) => alike[index]);
      const threshold = thresholdFor(kept);
      const taught = {
        portrait: rounded(meanPortrait(kept.map(({ portrait }) => portrait))),
        rivals: [] as number[][],
      };
      for (const counterExample of counterExamples) {
        const heard = (await viewsOf(counterExample, model)).map(({ portrait }) => portrait);
        for (
          let count = 0;
          count < RIVALS_PER_COUNTER_EXAMPLE && taught.rivals.length < MAX_RIVALS;
          count++
        ) {
          const worst = heard.reduce((a, b) => (likeness(b, taught) > likeness(a, taught) ? b : a));
          const score = likeness(worst, taught);
          if (score < threshold - 0.15 || score > SAME_SOUND) break;
          taught.rivals.push(rounded(worst));
        }
      }
      return { method: 'likeness', threshold, ...taught };
    },
  };
}
