/** Silence is minus infinity, which JSON and Home Assistant cannot carry. */
export const SILENCE_DBFS = -120;

export function amplitudeToDb(amplitude: number): number {
  return Math.max(SILENCE_DBFS, 20 * Math.log10(amplitude));
}

export function powerToDb(power: number): number {
  return Math.max(SILENCE_DBFS, 10 * Math.log10(power));
}

export function dbToAmplitude(db: number): number {
  return 10 ** (db / 20);
}
