import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { buildHomeAssistantPackage, homeAssistantPackageFileName } from '../../app/outputs/mqtt/ha-package';
import { discoveryMessages } from '../../app/outputs/mqtt/entities';
import { eventPayload } from '../../app/outputs/mqtt/states';
import { Topics } from '../../app/outputs/mqtt/topics';
import { makeAlert, makeHome, settingsOf } from './host';

const HAS_JINJA = spawnSync('python3', ['-c', 'import jinja2, yaml']).status === 0;
const VALUES = {
  'mqtt.url': 'mqtt://me:hunter2@broker',
  'mqtt.deviceId': 'Hall-1',
  'presence.enabled': true,
};
const build = (values, options) => buildHomeAssistantPackage(settingsOf(values), makeHome(), options);
const read = (text) => parse(text, { version: '1.1' });

test('the package has automations on this device’s topics, and no entity or secret', () => {
  const text = build(VALUES);
  const { automation, mqtt } = read(text);
  expect(mqtt).toBeUndefined();
  expect(text).not.toContain('hunter2');
  expect(automation.map(({ triggers: [{ topic, payload }] }) => [topic, payload])).toEqual([
    ['earshot/Hall-1/detector/+/event', undefined],
    ['earshot/Hall-1/detector/double_clap/event', undefined],
    ['earshot/Hall-1/availability', 'offline'],
    ['earshot/Hall-1/problem', 'ON'],
  ]);
  expect(automation[1].actions[0].action).toBe('light.toggle');
  expect(homeAssistantPackageFileName(settingsOf(VALUES), makeHome())).toBe('earshot_hall_1.yaml');
});

test('the manual package defines what discovery would, one platform to an item', () => {
  const { mqtt } = read(build({ ...VALUES, 'mqtt.discovery': false }, { manual: true }));
  const discovered = [...discoveryMessages(settingsOf(VALUES), new Topics('Hall-1'), '1')];
  expect(mqtt).toHaveLength(discovered.length);
  discovered.forEach(([topic, config], index) => {
    const platform = topic.split('/')[1];
    expect(Object.keys(mqtt[index])).toEqual([platform]);
    expect(JSON.parse(config)).toMatchObject(mqtt[index][platform]);
    expect(mqtt[index][platform]).not.toHaveProperty('origin');
  });
});

test('any name stays text in YAML', () => {
  const home = makeHome();
  const names = fc.oneof(
    fc.constantFrom('on', 'No', '12:30', '!secret x', '*a', '# b'),
    fc.string({ unit: 'binary' }),
  );
  const staysText = (name) => {
    fc.pre(name.trim() === name && name !== '');
    const text = buildHomeAssistantPackage(settingsOf({ ...VALUES, 'detectors.loud.name': name }), home, {
      manual: true,
    });
    return read(text).mqtt[0].event.name === name;
  };
  fc.assert(fc.property(names, staysText), { seed: 1, numRuns: 40 });
});

test.skipIf(!HAS_JINJA)('PyYAML and Jinja, which Home Assistant uses, give names back as text', () => {
  const name = `{{ 7*7 }} {% if %} "}} {# \\n 'x' \u0085 кухня 🔔\nend`;
  const values = { ...VALUES, 'mqtt.name': name };
  const script = `
import json, sys, jinja2, yaml
text, event = json.load(sys.stdin)
jinja = jinja2.Environment(undefined=jinja2.StrictUndefined)
jinja.globals['as_timestamp'] = str
jinja.filters['timestamp_custom'] = lambda time, form: 'noon'
render = lambda template: jinja.from_string(template).render(trigger={'payload_json': json.loads(event)})
alert, _, offline, _ = yaml.safe_load(text)['automation']
print(json.dumps([render(it['actions'][-1]['data']['message']) for it in (alert, offline)]
  + [render(alert['conditions'][0]['value_template'])]))`;
  const input = JSON.stringify([build(values), eventPayload(makeAlert(), settingsOf(values))]);
  expect(JSON.parse(execFileSync('python3', ['-X', 'utf8', '-c', script], { input }))).toEqual([
    `Heard in ${name} at noon.`,
    `The listener in ${name} is offline. You will get no alerts from it.`,
    'True',
  ]);
});
