import { clamp } from '../../app/engine/dsp/numbers';
import { concatenate } from '../../app/engine/dsp/samples';
import { Chance } from '../../app/engine/words/training/chance';
import { makeHouseholdNoise } from '../../app/engine/words/training/noises';
import { Stage } from '../../app/engine/words/training/stage';
import { EMBEDDING_SIZE, type WordNetwork } from '../../app/engine/words/word-model';
import { chooseVoice, speak, type Synthesizers } from '../../app/workshop/words/synthesizers';
import { babble } from './babble';

const SEED = 3;
const UTTERANCES = 400;
const UTTERANCES_PER_STAGE = 40;

/** The embeddings of synthetic speech and noise, scene by scene. Half is lone words, as a wake word is. */
async function embedBabble(network: WordNetwork, synthesizers: Synthesizers): Promise<Float32Array[]> {
  const chance = new Chance(SEED);
  const embed = network.openStream();
  const scenes: Float32Array[] = [];
  for (let done = 0; done < UTTERANCES; done += UTTERANCES_PER_STAGE) {
    const stage = new Stage(chance);
    for (let i = 0; i < UTTERANCES_PER_STAGE; i++) {
      const wordCount = i % 2 === 0 ? 6 + chance.below(10) : 1 + chance.below(2);
      const sounds = [await speak(babble(wordCount, chance), chooseVoice(synthesizers, chance))];
      if (chance.happens(0.3)) sounds.push(makeHouseholdNoise(chance.ratioBetween(0.2, 3), chance));
      for (const sound of sounds) scenes.push(await embed(stage.perform(sound).frames));
    }
  }
  return scenes;
}

function meanOf(embeddings: Float32Array): Float32Array {
  const sums = new Float64Array(EMBEDDING_SIZE);
  embeddings.forEach((value, i) => (sums[i % EMBEDDING_SIZE] += value));
  return Float32Array.from(sums, (sum) => (sum * EMBEDDING_SIZE) / embeddings.length);
}

/** What every word is taught against, as signed bytes, and the centre of its embeddings. */
export async function makeBackground(
  network: WordNetwork,
  synthesizers: Synthesizers,
): Promise<{ centre: Float32Array; bytes: Uint8Array }> {
  const scenes = await embedBabble(network, synthesizers);
  const embeddings = concatenate(scenes);
  // A scene's first embedding sees only the pause before it. With the centre as far from pauses again as the
  // mean is, speech lies nearer to it than noise does, and so weighs more once normalized.
  const pause = meanOf(concatenate(scenes.map((scene) => scene.subarray(0, EMBEDDING_SIZE))));
  return {
    centre: meanOf(embeddings).map((mean, i) => 2 * mean - pause[i]),
    bytes: Uint8Array.from(embeddings, (value) => clamp(Math.round(value), -127, 127)),
  };
}
