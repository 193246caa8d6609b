import { expect, test } from 'vitest';
import { importRingr, parseRingr } from '../../../app/settings/importers/ringr';
import { DETECTOR, fileWith, RINGR_CONF, SECRET } from './samples';

const edited = (from, to, env = {}) => parseRingr(RINGR_CONF.replace(from, to), env);

test('takes over the detector and the Home Assistant notifier', () => {
  expect(parseRingr(RINGR_CONF, {}).changes).toEqual({
    'detectors.ringr.kind': 'tone',
    'detectors.ringr.name': 'Intercom',
    'detectors.ringr.enabled': true,
    'detectors.ringr.cooldownSeconds': 0,
    'detectors.ringr.threshold': 65,
    'detectors.ringr.peakDurationSeconds': 0.8,
    'detectors.ringr.frequency': 1000,
    'detectors.ringr.frequencyBins': 256,
    'detectors.ringr.acceptanceRatio': 90,
    'detectors.ringr.gain': 200,
    'detectors.ringr.holdSeconds': 15,
    'detectors.ringr.blockDurationMs': 50,
    'detectors.ringr.logAnalysis': false,
    'mqtt.url': 'mqtt://broker.example:1883',
    'mqtt.username': 'ringr',
    'mqtt.password': `${SECRET}%`,
    'mqtt.clientId': 'ringr_01',
    'mqtt.ringrDetector': 'ringr',
    'mqtt.ringrDeviceId': 'intercom',
    'mqtt.ringrDeviceName': 'Intercom',
    'mqtt.ringrQos': 1,
  });
});

test('takes over the Telegram notifier', () => {
  const { changes } = parseRingr(`${DETECTOR}[notifier]\ntype: telegram\napi_token: 12:ab\nchat_id = -5`, {});
  expect(changes).toMatchObject({
    'telegram.token': '12:ab',
    'telegram.chatId': '-5',
    'telegram.message': 'Event detected',
    'telegram.messageFor': ['ringr'],
  });
  expect(changes).not.toHaveProperty(['mqtt.url']);
});

test('variables beat the file, as they are, unless empty', () => {
  const env = { RINGR_DETECTOR_GAIN: '50', RINGR_DETECTOR_THRESHOLD: '', RINGR_NOTIFIER_MQTT_PASS: '5%%' };
  expect(parseRingr(RINGR_CONF, env).changes).toMatchObject({
    'detectors.ringr.gain': 50,
    'detectors.ringr.threshold': 65,
    'mqtt.password': '5%%',
  });
});

test('a missing file will do if the variables suffice', async () => {
  const path = `${await fileWith('')}.missing`;
  const env = { RINGR_DETECTOR_THRESHOLD: '65', RINGR_DETECTOR_PEAK_DURATION: '1' };
  await expect(importRingr(path, {})).rejects.toThrow(/no such file$/);
  await expect(importRingr(path, env)).rejects.toThrow(/no such file, and frequency is missing/);
  expect((await importRingr(path, { ...env, RINGR_DETECTOR_FREQUENCY: '440' })).changes).toMatchObject({
    'detectors.ringr.frequency': 440,
    'detectors.ringr.gain': 0,
    'detectors.ringr.acceptanceRatio': 100,
    'detectors.ringr.holdSeconds': 10,
  });
});

test.each([
  ['gain: 200', 'gain: "200" # loud'],
  ['0.8', '0,8'],
  ['type: ha', 'type: HA ; Home Assistant'],
])('%j may be typed as %j', (from, to) => {
  expect(edited(from, to)).toEqual(parseRingr(RINGR_CONF, {}));
});

test('an IPv6 broker gets its brackets, and half a login is none', () => {
  expect(edited('broker.example', '::1').changes['mqtt.url']).toBe('mqtt://[::1]:1883');
  expect(edited('mqtt_user: ringr', '').changes).toMatchObject({ 'mqtt.username': '', 'mqtt.password': '' });
});

test.each([
  ['gain: 200', '', /gain is missing or 0/],
  ['ratio: 90', 'ratio: 0.85', /0.85 %/],
  ['threshold: 65', 'threshold: 100', /no tone is ever heard/],
  ['cooldown', 'cool_down', /ignored: line 9/],
  [SECRET, `${SECRET} # old`, /mqtt_pass on line 15.*part of the value/],
  [/\[notifier\].*/s, '', /no \[notifier\]/],
])('warns when %s becomes %j', (from, to, warning) => {
  expect(parseRingr(RINGR_CONF, {}).warnings.join('\n')).not.toMatch(warning);
  expect(edited(from, to).warnings.join('\n')).toMatch(warning);
});

test('warns of the microphone, the level, a running ringr and the misnamed login', () => {
  const text = parseRingr(RINGR_CONF, {
    RINGR_NOTIFIER_USER: 'a',
    RINGR_NOTIFIER_PASS: SECRET,
  }).warnings.join('\n');
  for (const part of [
    'microphone',
    'sample rate',
    'Stop ringr',
    'NOTIFIER_MQTT_USER',
    'NOTIFIER_MQTT_PASS',
  ]) {
    expect(text).toContain(part);
  }
  expect(text).not.toContain(SECRET);
});

test.each([
  ['threshold: 65', '', /threshold is missing.*RINGR_DETECTOR_THRESHOLD/],
  ['gain: 200', 'gain: lots', /gain on line 8 cannot be "lots"/],
  ['gain: 200', '  gain: 200', /acceptance_ratio on line 7 runs on/],
  ['0.8', '0.01', /shorter than one block/],
  ['type: ha', 'type: mail', /must be ha or telegram/],
  ['broker.example', `me:${SECRET}@broker.example`, /mqtt_host on line 13 must be a host name/],
  ['type: ha', 'type: ha\nmqtt_qos: 3', /from 0 to 2/],
  ['id: intercom', 'id: a+b', /MQTT topic/],
  ['gain: 200', `x: ${SECRET}\ngain: %(x)s`, /cannot be that/],
])('refuses %j as %j', (from, to, message) => {
  expect(() => edited(from, to)).toThrow(message);
  expect(() => edited(from, to)).not.toThrow(SECRET);
});
