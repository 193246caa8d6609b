import { readFile } from 'node:fs/promises';
import decode from 'audio-decode';
import type { Recording } from '../../engine/dsp/samples';

/** Reads a whole audio file as mono, at its own rate. */
export async function readRecording(path: string): Promise<Recording> {
  const { channelData, sampleRate } = await decode(await readFile(path));
  return { samples: channelData[0], sampleRate };
}
