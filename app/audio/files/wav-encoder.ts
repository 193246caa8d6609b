import { clamp } from '../../engine/dsp/numbers';
import type { Recording } from '../../engine/dsp/samples';

const HEADER_BYTES = 44;
const FULL_SCALE = 32768;

/** A 16-bit mono WAV file. Samples past full scale are clipped, and NaN becomes silence. */
export function encodeWav({ samples, sampleRate }: Recording): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + samples.length * 2);
  const view = new DataView(bytes.buffer);
  const text = new TextEncoder();
  bytes.set(text.encode('RIFF'), 0);
  view.setUint32(4, bytes.length - 8, true);
  bytes.set(text.encode('WAVEfmt '), 8);
  view.setUint32(16, 16, true); // Length of the format chunk
  view.setUint16(20, 1, true); // Integer PCM
  view.setUint16(22, 1, true); // Channels
  view.setUint32(24, sampleRate, true);
  view.setUint32(28, sampleRate * 2, true); // Bytes a second
  view.setUint16(32, 2, true); // Bytes a frame
  view.setUint16(34, 16, true); // Bits a sample
  bytes.set(text.encode('data'), 36);
  view.setUint32(40, samples.length * 2, true);
  for (let n = 0; n < samples.length; n++) {
    const value = clamp(Math.round(samples[n] * FULL_SCALE), -FULL_SCALE, FULL_SCALE - 1);
    view.setInt16(HEADER_BYTES + n * 2, value, true);
  }
  return bytes;
}
