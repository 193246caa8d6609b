import { roundTo } from '../dsp/numbers';
import { Audio16k } from '../features/audio-16k';
import { type Input, STEP_SECONDS, type Stepper } from '../features/feature';
import { CLASSES } from './classes';
import { ModelWindow, WINDOW_STEPS } from './model-window';
import { RoomSpectrum } from './room-spectrum';
import { CLASS_COUNT, type SoundModel, WINDOW_SAMPLES } from './sound-model';

const HOP_STEPS = 24;
export const HOP_SECONDS = HOP_STEPS * STEP_SECONDS;
/** After a sleep, windows are timed so that the second one holds the sound from its very start. */
const FIRST_HOP_STEPS = 21;

const HEARD_COUNT = 3;
const MIN_HEARD_SCORE = 0.15;
const NO_SCORES = new Float32Array(CLASS_COUNT);

/** What the sound model makes of the last second, about twice a second. It sleeps while the room is steady. */
export class SoundScores implements Stepper {
  /** Set on the one step in each hop at which `scores` is new, asleep or not. */
  fresh = false;
  /** Whether the model heard the latest window. If not, every score is 0. */
  awake = false;
  scores: Float32Array = NO_SCORES;
  logits: Float32Array = NO_SCORES;
  private readonly model: SoundModel;
  private readonly audio: Audio16k;
  private readonly room: RoomSpectrum;
  private readonly window = new ModelWindow();
  private stepsToWindow = HOP_STEPS;
  private stepsToSleep = 0;
  private lastHeard = '[]';

  constructor(private readonly input: Input) {
    if (!input.models.sound) throw new Error('the sound model is missing');
    this.model = input.models.sound;
    this.audio = input.use(Audio16k);
    this.room = input.use(RoomSpectrum);
  }

  /** The highest score among some classes in the latest window. */
  pool(classes: readonly number[]): number {
    let highest = 0;
    for (const index of classes) highest = Math.max(highest, this.scores[index]);
    return highest;
  }

  /** Has every window that holds this step scored, however steady the room is. */
  wake(): void {
    if (this.stepsToSleep === 0 && !this.awake) this.stepsToWindow = FIRST_HOP_STEPS;
    this.stepsToSleep = WINDOW_STEPS;
  }

  step(): void | Promise<void> {
    if (this.stepsToSleep > 0) this.stepsToSleep--;
    if (this.room.isNovel) this.wake();
    this.fresh = --this.stepsToWindow === 0;
    if (!this.fresh) return;
    this.stepsToWindow = HOP_STEPS;
    if (this.stepsToSleep > 0) return this.scoreWindow();
    if (this.awake) this.fallAsleep();
  }

  dispose(): void {
    this.fallAsleep();
  }

  private async scoreWindow(): Promise<void> {
    const window = this.window.prepare(this.audio.history.latest(WINDOW_SAMPLES), this.room.steady);
    ({ scores: this.scores, logits: this.logits } = await this.model.classify(window));
    this.awake = true;
    this.announce();
  }

  private fallAsleep(): void {
    this.awake = false;
    this.scores = this.logits = NO_SCORES;
    this.announce();
  }

  private announce(): void {
    const heard: { name: string; score: number }[] = [];
    this.scores.forEach((score, index) => {
      if (score < MIN_HEARD_SCORE || index === CLASSES.silence[0]) return;
      heard.push({ name: this.model.classNames[index], score: roundTo(score, 1) });
    });
    const sounds = heard.sort((a, b) => b.score - a.score).slice(0, HEARD_COUNT);
    const summary = JSON.stringify(sounds);
    if (summary === this.lastHeard) return;
    this.lastHeard = summary;
    this.input.announce({ type: 'hearing', sounds });
  }
}
