import type { Detector, DetectorContext, Tuning } from '../../detectors/detector';
import { ramp } from '../strength';
import { FRAMES_PER_REVIEW, framesIn, TonalSpectrum } from '../tonal-spectrum';
import { type Evidence, Verdict } from '../verdict';
import { contourOf } from './contour';
import { Cycles } from './cycles';
import { ModelOpinion } from './model-opinion';
import { PitchTracks, type TrackPoint } from './pitch-tracks';
import { SpectralDrift } from './spectral-drift';
import { MIN_SWEEP_OCTAVES, wailStrength } from './wail';

/** The longest pause within a standard signal is 10 s, and the next run takes a moment to be known again. */
const QUIET_TO_END_SECONDS = 15;
/** Evidence this strong keeps a detection going. */
const HOLDING_STRENGTH = 0.5;
const WAKING_STRENGTH = 0.25;
/** The longest standard steady tone is 5 minutes. A tone that goes on after that is some machine's. */
const MAX_PLATEAU_SECONDS = 330;
const SAME_PITCH_OCTAVES = 0.05;
const MIN_PLATEAU_POINTS = framesIn(3);
const MIN_TRACK_POINTS = framesIn(0.4);
/** The spectrum's drift runs on from one cry of a cat into the next, where a track would break. */
const DRIFT_WORTH = 0.7;
/** Less than all, since a siren must also be heard over an engine. */
const ENGINE_DOUBT = 0.45;
/** The model's answer comes up to a second after the sound, so the pitch's evidence waits for it. */
const KEPT_PER_REVIEW = 0.95;
const AGREEMENT_WORTH = 1.2;
const TONE_MEMORY_SECONDS = 1.2;

type Track = readonly TrackPoint[];
const endOf = (track: Track): TrackPoint => track[track.length - 1];

function sweeps(track: Track): boolean {
  let low = Infinity;
  let high = -Infinity;
  for (const { octave } of track) {
    low = Math.min(low, octave);
    high = Math.max(high, octave);
  }
  return high - low >= MIN_SWEEP_OCTAVES;
}

function loudestHz(tracks: readonly Track[]): number {
  if (tracks.length === 0) return NaN;
  return 2 ** tracks.map(endOf).reduce((loudest, end) => (end.share > loudest.share ? end : loudest)).octave;
}

export class SirenDetector implements Detector {
  private readonly spectrum: TonalSpectrum;
  private readonly model: ModelOpinion | undefined;
  private readonly verdict: Verdict;
  private readonly tracks = new PitchTracks();
  private readonly drift = new SpectralDrift();
  private readonly cycles = new Cycles();
  private recentPitchStrength = 0;
  private lastToneSeconds = -Infinity;
  /** The pitch at which, and the time when, there last was evidence of a siren. */
  private lastHeard = { hz: NaN, seconds: -Infinity };

  constructor(private readonly context: DetectorContext<unknown>) {
    this.spectrum = context.input.use(TonalSpectrum);
    this.model = context.input.models.sound && new ModelOpinion(context.input);
    this.verdict = new Verdict(context, QUIET_TO_END_SECONDS);
  }

  retune(tuning: Tuning<unknown>): void {
    this.verdict.retune(tuning);
  }

  step(): void {
    const { spectrum } = this;
    this.model?.step(this.context.input.timeSeconds - this.lastToneSeconds < TONE_MEMORY_SECONDS);
    if (!spectrum.fresh) return;
    this.tracks.add(spectrum);
    this.drift.add(spectrum);
    this.cycles.add(spectrum);
    if (spectrum.reviewDue) this.review();
  }

  private review(): void {
    const { cycles } = this;
    const { plot, input } = this.context;
    const tracks = this.tracks.current(FRAMES_PER_REVIEW).filter(({ length }) => length >= MIN_TRACK_POINTS);
    const hz = loudestHz(tracks);
    plot?.trace('Pitch (Hz)', 'Loudest tone', hz);
    cycles.review();
    const trust = this.model?.trust ?? 1;
    const evidence: Evidence = {
      Wail: trust * this.strongestWail(tracks),
      Yelp: trust * cycles.sweepStrength,
      'Two tones': trust * cycles.twoToneStrength,
    };
    const pitchStrength = Math.max(...Object.values(evidence));
    if (tracks.length > 0 || pitchStrength >= WAKING_STRENGTH) this.lastToneSeconds = input.timeSeconds;
    const joined = this.model
      ? (evidence['With the sound model'] = this.joinedWith(this.model, pitchStrength))
      : 0;

    const isHeard = Math.max(pitchStrength, joined / 2) >= HOLDING_STRENGTH;
    if (isHeard && hz > 0) this.lastHeard = { hz, seconds: input.timeSeconds };
    this.verdict.weigh(evidence, isHeard || this.isOnPlateau(tracks));
  }

  private strongestWail(tracks: readonly Track[]): number {
    return (
      (1 - ENGINE_DOUBT * this.drift.engineLikeness) *
      Math.max(
        DRIFT_WORTH * wailStrength(this.drift.contour),
        ...tracks.filter(sweeps).map((track) => wailStrength(contourOf(track))),
      )
    );
  }

  /** The two kinds of evidence add up, as far as the model hears a siren at all. */
  private joinedWith(model: ModelOpinion, pitchStrength: number): number {
    // To the model's own gate, a tone that was there from the start is part of the room.
    if (!this.context.report.active && pitchStrength + model.strength >= WAKING_STRENGTH) model.wake();
    this.recentPitchStrength = Math.max(pitchStrength, this.recentPitchStrength * KEPT_PER_REVIEW);
    return (
      model.strength + AGREEMENT_WORTH * Math.min(1, this.recentPitchStrength) * ramp(model.strength, 0, 0.15)
    );
  }

  private isOnPlateau(tracks: readonly Track[]): boolean {
    const { hz, seconds } = this.lastHeard;
    if (this.context.input.timeSeconds - seconds > MAX_PLATEAU_SECONDS) return false;
    return tracks.some(
      (track) =>
        track.length >= MIN_PLATEAU_POINTS &&
        Math.abs(endOf(track).octave - Math.log2(hz)) < SAME_PITCH_OCTAVES,
    );
  }
}
