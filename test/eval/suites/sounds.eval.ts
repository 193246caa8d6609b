import { join } from 'node:path';
import { loadSoundModel } from '../../../app/models/sound-model';
import { detect, spec } from '../../support/run-engine';
import { RATE } from '../../support/signals';
import { faint, near, placed } from '../conditions';
import { listRecordings, loadSamples } from '../recordings';

/** The label of each detector's own recordings. */
const LABELS = {
  doorbell: 'doorbell',
  knock: 'knock',
  baby_cry: 'crying_baby',
  dog_bark: 'dog',
  glass_break: 'glass_breaking',
  appliance_beep: 'appliance_beep',
  cat: 'cat',
  phone: 'phone_ringing',
};
const FIVE = ['doorbell', 'knock', 'baby_cry', 'dog_bark', 'glass_break'];
const URGENT = ['siren', 'smoke_alarm', 'co_alarm'];
const SEVEN = [...FIVE, 'siren', 'smoke_alarm'];
const OTHERS = ['appliance_beep', 'cat', 'phone', 'shouting'];

// prettier-ignore
const BACKGROUNDS = {
  'household, street and weather': [
    'ambience', 'appliance_beep', 'appliance_hum', 'car_horn', 'chainsaw', 'church_bells', 'clock_alarm',
    'clock_tick', 'crackling_fire', 'dishes', 'door_slam', 'helicopter', 'phone_ringing', 'rain', 'sea_waves',
    'toilet_flush', 'vacuum_cleaner',
  ],
  'coughs, sneezes, speech and typing': ['coughing', 'sneezing', 'speech', 'keyboard_typing'],
  'music, laughter, snoring, cats and roosters': ['music', 'laughing', 'snoring', 'cat', 'rooster'],
};

async function hitRow(id, recordings, models) {
  const row = { detector: id };
  const clips = await Promise.all(recordings.filter(({ label }) => label === LABELS[id]).map(loadSamples));
  for (const [name, condition] of Object.entries({ near, faint })) {
    let hits = 0;
    for (const clip of clips)
      hits += Number((await detect([spec(id)], condition(clip), { models })).length > 0);
    row[name] = `${hits}/${clips.length} (${Math.round((100 * hits) / clips.length)} %)`;
  }
  return row;
}

async function falseAlertRow(name, recordings, models) {
  const specs = [...new Set([...SEVEN, ...URGENT, ...OTHERS])].map((id) => spec(id));
  const alerts = [];
  let hours = 0;
  for (const recording of recordings.filter(({ label }) => BACKGROUNDS[name].includes(label))) {
    const samples = await loadSamples(recording);
    hours += samples.length / RATE / 3600;
    for (const { detector } of await detect(specs, placed(samples), { models })) {
      const isBeepingClock = detector === 'appliance_beep' && recording.label === 'clock_alarm';
      if (LABELS[detector] !== recording.label && !isBeepingClock)
        alerts.push({ detector, label: recording.label });
    }
  }
  const among = (ids) => alerts.filter(({ detector }) => ids.includes(detector));
  const rate = (ids) => `${among(ids).length} (${(among(ids).length / hours).toFixed(1)} an hour)`;
  const sources = (ids) =>
    [...new Set(among(ids).map(({ detector, label }) => `${detector} on ${label}`))].join(', ');
  return {
    sound: name,
    hours: hours.toFixed(2),
    'the five': rate(FIVE),
    'all seven': rate(SEVEN),
    urgent: among(URGENT).length,
    'beep, cat, phone, shouting': rate(OTHERS),
    'among the seven': sources(SEVEN),
  };
}

export async function run({ dataFolder, half, print }) {
  const models = { sound: await loadSoundModel(join(dataFolder, 'models')) };
  const recordings = listRecordings(join(dataFolder, 'audio/sounds')).filter(
    (recording) => !half || recording.half === half,
  );
  const hits = [];
  for (const id of Object.keys(LABELS)) hits.push(await hitRow(id, recordings, models));
  print('Everyday sounds found', hits);
  const falseAlerts = [];
  for (const name of Object.keys(BACKGROUNDS))
    falseAlerts.push(await falseAlertRow(name, recordings, models));
  print(
    'False alerts (the five: doorbell, knock, baby, dog, glass; all seven: with siren and smoke)',
    falseAlerts,
  );
}
