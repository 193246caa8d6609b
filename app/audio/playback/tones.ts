import { concatenate } from '../../engine/dsp/samples';
import type { Chime } from '../../settings/schema';
import { PLAYBACK_RATE } from '../process/protocol';

export type ToneName = Chime | 'happy' | 'sad';

interface Note {
  hz: number;
  ms: number;
  amplitude: number;
  /** Dies away like a bell. */
  struck?: boolean;
}

const EDGE_MS = 25;
const bell = (hz: number, ms: number): Note => ({ hz, ms, amplitude: 0.35, struck: true });
const beep = (hz: number): Note => ({ hz, ms: 170, amplitude: 0.4 });

// Pure notes with soft edges, so that `OwnSoundFilter` can take them out of what the microphone hears.
// They keep clear of the smoke alarms' 520 Hz and 3 kHz. The happy and sad tones are micnot's.
const TONES: Record<ToneName, Note[]> = {
  happy: [{ hz: 800, ms: 186, amplitude: 0.2 }],
  sad: [{ hz: 220, ms: 560, amplitude: 0.2 }],
  chime: [bell(1319, 160), bell(1760, 440)],
  ding: [bell(1760, 450)],
  dong: [bell(659, 550)],
  rise: [bell(659, 130), bell(1319, 130), bell(1760, 340)],
  fall: [bell(1760, 130), bell(1319, 130), bell(659, 340)],
  alarm: [1760, 1319, 1760, 1319, 1760, 1319].map(beep),
};

function render({ hz, ms, amplitude, struck }: Note): Float32Array {
  return Float32Array.from({ length: (PLAYBACK_RATE * ms) / 1000 }, (_, n) => {
    const atMs = (1000 * n) / PLAYBACK_RATE;
    const edge = Math.sin((Math.PI / 2) * Math.min(1, atMs / EDGE_MS, (ms - atMs) / EDGE_MS)) ** 2;
    return (
      amplitude * edge * (struck ? Math.exp(-atMs / 220) : 1) * Math.sin((2 * Math.PI * hz * atMs) / 1000)
    );
  });
}

const rendered = new Map<ToneName, Float32Array>();

export function toneOf(name: ToneName): { samples: Float32Array; frequenciesHz: number[] } {
  const samples = rendered.get(name) ?? concatenate(TONES[name].map(render));
  rendered.set(name, samples);
  return { samples, frequenciesHz: [...new Set(TONES[name].map(({ hz }) => hz))] };
}
