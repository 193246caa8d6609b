import { join } from 'node:path';
import { seededRandom } from '../../../app/engine/dsp/numbers';
import { peak } from '../../../app/engine/dsp/samples';
import { arranged, burst, convolved, withPeak } from '../../support/clap-signals';
import { detect, spec } from '../../support/run-engine';
import { inRoom, RATE } from '../../support/signals';
import { near, placed } from '../conditions';
import { listRecordings, loadSamples } from '../recordings';

const GESTURES = [spec('double_clap'), spec('triple_clap')];
const PEAKS = [0.5, 0.1, 0.03];
const LEAD_SAMPLES = 0.01 * RATE;
const CLAP_SAMPLES = 0.3 * RATE;

/** Cuts out each clap: a peak of at least a fifth of the recording's highest. */
function cutClaps(samples) {
  const threshold = peak(samples) / 5;
  const claps = [];
  for (let n = LEAD_SAMPLES; n < samples.length; n++) {
    if (Math.abs(samples[n]) < threshold) continue;
    claps.push(samples.slice(n - LEAD_SAMPLES, n - LEAD_SAMPLES + CLAP_SAMPLES));
    n += CLAP_SAMPLES;
  }
  return claps;
}

/** For each clap, a series of it and the next ones, 300 to 480 ms apart. The share that fires each gesture. */
async function shares(claps, count, amplitude) {
  const random = seededRandom(count);
  const fired = { double_clap: 0, triple_clap: 0 };
  for (let first = 0; first < claps.length; first++) {
    let seconds = 0.5;
    const placements = Array.from({ length: count }, (_, index) => [
      (seconds += 0.3 + 0.18 * random()),
      withPeak(claps[(first + index) % claps.length], amplitude),
    ]);
    const scene = inRoom(arranged(placements, RATE, 1.2), RATE, first);
    for (const { detector } of await detect(GESTURES, scene)) fired[detector]++;
  }
  const percent = (hits) => Math.round((100 * hits) / claps.length);
  return { double: percent(fired.double_clap), triple: percent(fired.triple_clap) };
}

async function hitRow(name, claps) {
  const [pairs, triples] = [[], []];
  for (const amplitude of PEAKS) {
    pairs.push(await shares(claps, 2, amplitude));
    triples.push(await shares(claps, 3, amplitude));
  }
  const column = (results, gesture) => results.map((result) => result[gesture]).join(' / ');
  return {
    claps: name,
    count: claps.length,
    'pairs found %': column(pairs, 'double'),
    'triples found %': column(triples, 'triple'),
    'triples as doubles %': column(triples, 'double'),
  };
}

async function falseAlertRow(name, condition, recordings) {
  let hours = 0;
  const alerts = [];
  for (const recording of recordings) {
    const samples = await loadSamples(recording);
    hours += samples.length / RATE / 3600;
    for (const { detector } of await detect(GESTURES, condition(samples)))
      alerts.push({ detector, ...recording });
  }
  const perHour = (id) => (alerts.filter(({ detector }) => detector === id).length / hours).toFixed(1);
  return {
    level: name,
    hours: hours.toFixed(2),
    double_clap: perHour('double_clap'),
    triple_clap: perHour('triple_clap'),
    on: alerts.map(({ label }) => label).join(', '),
  };
}

export async function run({ dataFolder, half, print }) {
  const all = listRecordings(join(dataFolder, 'audio/sounds'));
  const recordings = all.filter((recording) => !half || recording.half === half);
  const isClap = ({ label }) => label.startsWith('clap_');
  const claps = (await Promise.all(recordings.filter(isClap).map(loadSamples))).flatMap(cutClaps);
  const bursts = Array.from({ length: 24 }, (_, seed) => burst({ decayMs: 4 + seed, seed }));

  const rows = [await hitRow('recorded', claps), await hitRow('noise bursts', bursts)];
  for (const room of all.filter(({ label }) => label === 'rir')) {
    const response = await loadSamples(room);
    // The first 30 ms hold the clap with little of the room in which it was recorded.
    const moved = claps.map((clap) => convolved(clap.subarray(0, LEAD_SAMPLES + 0.03 * RATE), response));
    rows.push(await hitRow(`through ${room.file}`, moved));
  }
  print(`Claps at peaks of ${PEAKS.join(' / ')}`, rows);

  const others = recordings.filter((recording) => !isClap(recording) && recording.label !== 'rir');
  print('Claps: false alerts an hour', [
    await falseAlertRow('as recorded', placed, others),
    await falseAlertRow('near', near, others),
  ]);
}
