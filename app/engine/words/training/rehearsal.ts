import { median } from '../../dsp/numbers';
import { concatenate } from '../../dsp/samples';
import { ANALYSIS_RATE } from '../../features/audio-16k';
import { openEmbeddingStream } from '../embedding-stream';
import { MAX_WINDOW_HOPS } from '../word-head';
import { EMBEDDING_SIZE, type Embedder, HOP_SAMPLES } from '../word-model';
import type { Chance } from './chance';
import { type Scene, Stage } from './stage';

/** Scenes go to the network several at a time, where it is fastest. */
const SCENES_PER_RUN = 10;
const NEIGHBOUR_SAMPLES = 0.4 * ANALYSIS_RATE;

/** The word itself, or one of the things that it must not be taken for. */
export type Role = 'word' | 'opening' | 'ending' | 'rival';

interface Script {
  /** The phrase, cut close. */
  phrases: Float32Array[];
  /** Sounds that are known to be mistaken for it. */
  rivals: Float32Array[];
  /** How many scenes to play in each role. */
  scenes: Record<Role, number>;
}

/** Where a scene lies in a rehearsal, in hops. */
export interface Cue {
  role: Role;
  start: number;
  phraseEnd: number;
  end: number;
}

/** The embeddings of many scenes, played one after another. */
export interface Rehearsal {
  embeddings: Float32Array;
  cues: Cue[];
  phraseHops: number;
}

function playScene(stage: Stage, role: Role, index: number, script: Script, chance: Chance): Scene {
  const phrase = script.phrases[index % script.phrases.length];
  // Backwards, a take is other speech in the same voice.
  const otherSpeech = (probability: number, length: number): Float32Array | undefined => {
    if (!chance.happens(probability)) return undefined;
    const source = chance.pick(script.phrases).toReversed();
    const start = chance.below(Math.max(1, source.length - length));
    return source.subarray(start, start + length);
  };
  const cut = Math.round(phrase.length * chance.between(0.35, 0.6));
  switch (role) {
    case 'word':
      return stage.perform(phrase, {
        before: otherSpeech(0.15, NEIGHBOUR_SAMPLES),
        after: otherSpeech(0.2, NEIGHBOUR_SAMPLES),
      });
    case 'opening':
      return stage.perform(
        concatenate([phrase.subarray(0, cut), otherSpeech(0.5, phrase.length - cut) ?? new Float32Array(0)]),
      );
    case 'ending':
      return stage.perform(
        concatenate([otherSpeech(0.5, cut) ?? new Float32Array(cut), phrase.subarray(cut)]),
      );
    case 'rival':
      return stage.perform(script.rivals[index % script.rivals.length]);
  }
}

/** Plays a script in many voices and rooms to the network. */
export async function rehearse(
  script: Script,
  embedder: Embedder,
  chance: Chance,
  onProgress?: (share: number) => void,
): Promise<Rehearsal> {
  const stage = new Stage(chance);
  const embed = openEmbeddingStream(embedder);
  const parts = chance.shuffle(
    Object.entries(script.scenes).flatMap(([role, count]) =>
      Array.from({ length: count }, (_, index) => ({ role: role as Role, index })),
    ),
  );
  // The first scene's windows need a past, and the network's view has to be filled before it.
  const warmUp = await embed(stage.perform(concatenate([script.phrases[0], script.phrases[0]])).frames);
  const runs: Float32Array[] = [concatenate([new Float32Array(MAX_WINDOW_HOPS * EMBEDDING_SIZE), warmUp])];
  const cues: Cue[] = [];
  let start = runs[0].length / EMBEDDING_SIZE;
  for (let done = 0; done < parts.length; done += SCENES_PER_RUN) {
    const frames = parts.slice(done, done + SCENES_PER_RUN).map(({ role, index }) => {
      const scene = playScene(stage, role, index, script, chance);
      cues.push({ role, start, phraseEnd: start + scene.endHops, end: start + scene.hops });
      start += scene.hops;
      return scene.frames;
    });
    runs.push(await embed(concatenate(frames)));
    onProgress?.(cues.length / parts.length);
  }
  const phraseHops = median(script.phrases.map(({ length }) => length)) / HOP_SAMPLES;
  return { embeddings: concatenate(runs), cues, phraseHops };
}
