import type { Detector, DetectorContext, Tuning } from '../../detectors/detector';
import { FRAMES_PER_REVIEW, framesIn, TonalSpectrum } from '../tonal-spectrum';
import { Verdict } from '../verdict';
import { contourOf } from './contour';
import { Cycles } from './cycles';
import { PitchTracks, type TrackPoint } from './pitch-tracks';
import { SpectralDrift } from './spectral-drift';
import { MIN_SWEEP_OCTAVES, wailStrength } from './wail';

/** The longest pause within a standard signal is 10 s, and the next run takes a moment to be known again. */
const QUIET_TO_END_SECONDS = 15;
/** Evidence this strong keeps a detection going. */
const HOLDING_STRENGTH = 0.5;
/** The longest standard steady tone is 5 minutes. A tone that goes on after that is some machine's. */
const MAX_PLATEAU_SECONDS = 330;
/** The spectrum's drift runs on from one cry of a cat into the next, where a track would break. */
const DRIFT_WORTH = 0.7;
const SAME_PITCH_OCTAVES = 0.05;
const MIN_TRACK_POINTS = framesIn(0.5);

function octavesSpanned(track: readonly TrackPoint[]): number {
  let low = Infinity;
  let high = -Infinity;
  for (const { octave } of track) {
    low = Math.min(low, octave);
    high = Math.max(high, octave);
  }
  return high - low;
}

export class SirenDetector implements Detector {
  private readonly spectrum: TonalSpectrum;
  private readonly verdict: Verdict;
  private readonly tracks = new PitchTracks();
  private readonly drift = new SpectralDrift();
  private readonly cycles = new Cycles();
  /** Where and when the pitch was last heard to wail. */
  private lastWail = { octave: 0, seconds: -Infinity };

  constructor(private readonly context: DetectorContext<unknown>) {
    this.spectrum = context.input.use(TonalSpectrum);
    this.verdict = new Verdict(context, QUIET_TO_END_SECONDS);
  }

  retune(tuning: Tuning<unknown>): void {
    this.verdict.retune(tuning);
  }

  step(): void {
    const { spectrum } = this;
    if (!spectrum.fresh) return;
    this.tracks.add(spectrum);
    this.drift.add(spectrum);
    this.cycles.add(spectrum);
    if (spectrum.reviewDue) this.review();
  }

  private review(): void {
    const { cycles, context } = this;
    const tracks = this.tracks.current(FRAMES_PER_REVIEW).filter(({ length }) => length >= MIN_TRACK_POINTS);
    const wail = this.strongestWail(tracks);
    cycles.review();
    const evidence = { Wail: wail.strength, Yelp: cycles.sweepStrength, 'Two tones': cycles.twoToneStrength };
    context.plot?.trace('Pitch (Hz)', 'Pitch', wail.hz);
    if (wail.strength >= HOLDING_STRENGTH)
      this.lastWail = { octave: Math.log2(wail.hz), seconds: context.input.timeSeconds };
    this.verdict.weigh(
      evidence,
      Math.max(...Object.values(evidence)) >= HOLDING_STRENGTH || this.isOnPlateau(tracks),
    );
  }

  private strongestWail(tracks: readonly TrackPoint[][]): { strength: number; hz: number } {
    const sweeping = tracks.filter((track) => octavesSpanned(track) >= MIN_SWEEP_OCTAVES);
    let strongest = { strength: 0, hz: NaN };
    for (const contour of [...sweeping.map(contourOf), this.drift.contour]) {
      const strength = wailStrength(contour) * (contour === this.drift.contour ? DRIFT_WORTH : 1);
      if (strength > strongest.strength) strongest = { strength, hz: contour[contour.length - 1].hz };
    }
    return strongest;
  }

  private isOnPlateau(tracks: readonly TrackPoint[][]): boolean {
    const { octave, seconds } = this.lastWail;
    return (
      this.context.input.timeSeconds - seconds < MAX_PLATEAU_SECONDS &&
      tracks.some(
        (track) =>
          track.length > framesIn(3) &&
          Math.abs(track[track.length - 1].octave - octave) < SAME_PITCH_OCTAVES,
      )
    );
  }
}
