import { Engine } from '../../app/engine/engine';
import { RATE } from './signals';

export const spec = (kind, options = {}, rest = {}) => ({
  id: kind,
  kind,
  sensitivity: 0.5,
  options,
  ...rest,
});

/** Every event of a fresh engine over one recording. */
export async function runEngine(detectors, samples, { sampleRate = RATE, chunkSize = 4096, ...rest } = {}) {
  const events = [];
  const engine = new Engine({ sampleRate, detectors, onEvent: (event) => events.push(event), ...rest });
  for (let at = 0; at < samples.length; at += chunkSize)
    await engine.push(samples.subarray(at, at + chunkSize));
  await engine.finish();
  return events;
}

/** The detections alone. A detector that fails is an error, never "nothing found". */
export async function detect(detectors, samples, options = {}) {
  const events = await runEngine(detectors, samples, options);
  const failure = events.find((event) => event.type === 'failure');
  if (failure) throw new Error(`${failure.detector}: ${failure.message}`);
  return events.filter((event) => event.type === 'detection');
}
