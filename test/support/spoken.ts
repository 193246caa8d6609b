import { execFileSync } from 'node:child_process';
import { resample } from '../../app/engine/dsp/resampler';
import { peak, scaled } from '../../app/engine/dsp/samples';
import { RATE } from './signals';

const ESPEAK_RATE = 22_050;
const WAV_HEADER_BYTES = 44;

/** Synthetic speech at 16 kHz, with a peak of 0.3. */
export function spoken(text, { wordsPerMinute = 150, pitch = 45 } = {}) {
  const wav = execFileSync(
    'espeak-ng',
    ['--stdout', '-v', 'en-us', '-s', String(wordsPerMinute), '-p', String(pitch), text],
    { maxBuffer: 1e8 },
  );
  const samples = Float32Array.from({ length: (wav.length - WAV_HEADER_BYTES) >> 1 }, (_, n) =>
    wav.readInt16LE(WAV_HEADER_BYTES + 2 * n),
  );
  return resample(scaled(samples, 0.3 / peak(samples)), ESPEAK_RATE, RATE);
}
