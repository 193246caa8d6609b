import { concatenate, peak } from '../../app/engine/dsp/samples';
import { normalize } from '../../app/engine/words/embedding-stream';
import { Chance } from '../../app/engine/words/training/chance';
import { makeHouseholdNoise } from '../../app/engine/words/training/noises';
import { Stage } from '../../app/engine/words/training/stage';
import { EMBEDDING_SIZE, type WordNetwork } from '../../app/engine/words/word-model';
import { chooseVoice, speak, type Synthesizers } from '../../app/workshop/words/synthesizers';
import { babble } from './babble';

const SEED = 3;
const UTTERANCES = 400;
const UTTERANCES_PER_STAGE = 40;

/** Synthetic speech and noise in synthetic rooms. Half is lone words, as a wake word is. */
async function embedBabble(network: WordNetwork, synthesizers: Synthesizers): Promise<Float32Array> {
  const chance = new Chance(SEED);
  const embed = network.openStream();
  const runs: Float32Array[] = [];
  for (let done = 0; done < UTTERANCES; done += UTTERANCES_PER_STAGE) {
    const stage = new Stage(chance);
    const sounds: Float32Array[] = [];
    for (let i = 0; i < UTTERANCES_PER_STAGE; i++) {
      const wordCount = i % 2 === 0 ? 6 + chance.below(10) : 1 + chance.below(2);
      sounds.push(await speak(babble(wordCount, chance), chooseVoice(synthesizers, chance)));
      if (chance.happens(0.25)) sounds.push(makeHouseholdNoise(chance.ratioBetween(0.2, 3), chance));
    }
    runs.push(await embed(concatenate(sounds.map((sound) => stage.perform(sound).frames))));
  }
  return concatenate(runs);
}

/** What every word is taught against, as signed bytes, and the centre of its embeddings. */
export async function makeBackground(
  network: WordNetwork,
  synthesizers: Synthesizers,
): Promise<{ centre: Float32Array; bytes: Uint8Array }> {
  const embeddings = await embedBabble(network, synthesizers);
  const centre = new Float32Array(EMBEDDING_SIZE);
  embeddings.forEach(
    (value, i) => (centre[i % EMBEDDING_SIZE] += (value * EMBEDDING_SIZE) / embeddings.length),
  );
  const scale = 127 / peak(normalize(embeddings, centre));
  return { centre, bytes: Uint8Array.from(embeddings, (value) => Math.round(value * scale)) };
}
