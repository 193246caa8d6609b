import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';

export const SOUND_MODEL_BYTES = 4_126_810;

/** Google's two copies of YAMNet. The first is the one that Earshot was tested with. */
export const SOUND_MODEL_SOURCES = [
  {
    url: 'https://storage.googleapis.com/mediapipe-assets/tasks/testdata/audio/yamnet_audio_classifier_with_metadata.tflite?generation=1782183748090824',
    sha256: '10c95ea3eb9a7bb4cb8bddf6feb023250381008177ac162ce169694d05c317de',
  },
  {
    url: 'https://storage.googleapis.com/mediapipe-models/audio_classifier/yamnet/float32/1/yamnet.tflite',
    sha256: '4d8b4a53282dc83ef04e3e7dbc4fbc98082e34e44ed798e16c3a0cdd4c584faf',
  },
] as const;

export function soundModelPath(modelsFolder: string): string {
  return join(modelsFolder, 'yamnet.tflite');
}

export function isSoundModel(bytes: Uint8Array): boolean {
  const hash = createHash('sha256').update(bytes).digest('hex');
  return SOUND_MODEL_SOURCES.some(({ sha256 }) => sha256 === hash);
}

/** The file is also a zip archive, which holds the list of classes. */
export function classNamesIn(bytes: Uint8Array): string[] {
  const [list] = Object.values(unzipSync(bytes, { filter: ({ name }) => name.endsWith('.txt') }));
  return strFromU8(list).trim().split(/\r?\n/);
}

/** Field numbers in TensorFlow Lite's FlatBuffers schema. */
const FIELDS = { subgraphs: 2, operators: 3, inputs: 1 };

/**
 * A copy of the model that gives logits. It ends in a sigmoid and a conversion to floats, and the sigmoid
 * rounds every unlikely class to zero. So the conversion is pointed at the sigmoid's input.
 */
export function withLogitsAsOutput(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(bytes);
  const view = new DataView(copy.buffer);
  const follow = (at: number): number => at + view.getUint32(at, true);
  /** Where an item of a table's list lies. A negative index counts from the end. */
  const item = (table: number, field: number, index: number): number => {
    const layout = table - view.getInt32(table, true);
    const list = follow(table + view.getUint16(layout + 4 + 2 * field, true));
    return list + 4 + 4 * (index < 0 ? view.getUint32(list, true) + index : index);
  };
  const graph = follow(item(follow(0), FIELDS.subgraphs, 0));
  const inputOf = (operator: number): number =>
    item(follow(item(graph, FIELDS.operators, operator)), FIELDS.inputs, 0);
  view.setInt32(inputOf(-1), view.getInt32(inputOf(-2), true), true);
  return copy;
}
