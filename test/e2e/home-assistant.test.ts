import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { owned, until } from '../outputs/host';
import { BANG, install } from '../outputs/installation';
import { HAS_MOSQUITTO, startMosquitto } from '../rig/mosquitto';
import { sine } from '../support/signals';

describe.skipIf(!HAS_MOSQUITTO)('earshot listen with a broker', () => {
  test('a sound becomes an event, the controls work, and a crash shows as offline', async () => {
    const broker = await owned(
      startMosquitto({ scheme: 'wss', login: { username: 'ear', password: 'hunter2' } }),
    );
    const seen = await broker.observe();
    const earshot = await install({ 'mqtt.caFile': broker.caFile });
    const listener = await earshot.listen();
    await earshot.run('config', 'set', 'mqtt.url', broker.url.replace('//', '//ear:hunter2@'));
    await until(() => expect(seen.entities()).toHaveProperty(['number/threshold']));
    const entities = seen.entities();
    const statesOf = (key) => seen.texts(entities[key].state_topic);
    const send = (key, text) => seen.publish(entities[key].command_topic, text);

    await earshot.room.play(BANG);
    await until(() => expect(statesOf('binary_sensor/loud_sound')).toEqual(['OFF', 'ON', 'OFF']));
    expect(statesOf('event/loud_event').map(JSON.parse)).toMatchObject([{ event_type: 'detected' }]);
    await until(() => expect(Number(statesOf('sensor/level').at(-1))).toBeLessThan(-50));

    await send('number/threshold', '-20');
    await until(() => expect(statesOf('number/threshold').at(-1)).toBe('-20'));
    expect((await earshot.run('config', 'get', 'detectors.loud.threshold')).stdout.trim()).toBe('0.1');
    await send('switch/mute', 'ON');
    await until(() => expect(statesOf('switch/mute').at(-1)).toBe('ON'));
    expect(await earshot.room.pactl('get-source-mute', 'mic')).toBe('Mute: yes');
    await send('switch/listening', 'OFF');
    await listener.waitFor(({ state }) => state === 'paused');
    await until(() => expect(statesOf('switch/listening').at(-1)).toBe('OFF'));

    const { mqtt } = parse((await earshot.run('ha-package', '--manual')).stdout);
    expect(mqtt[0].event.state_topic).toBe(entities['event/loud_event'].state_topic);
    expect((await earshot.run('config', 'get')).stdout).not.toContain('hunter2');

    process.kill(listener.pid, 'SIGKILL');
    await until(() => expect(seen.last(entities['switch/mute'].availability_topic)).toBe('offline'));
  });

  test('-c speaks as ringr, and leaves the saved detectors’ entities alone', async () => {
    const broker = await owned(startMosquitto());
    const seen = await broker.observe();
    const earshot = await install({ 'mqtt.url': broker.url });
    const usual = await earshot.listen();
    await until(() => expect(seen.entities()).toHaveProperty(['event/loud_event']));
    await usual.stop();

    const conf = earshot.writeRingrConf('type: ha', 'mqtt_host: 127.0.0.1', `mqtt_port: ${broker.port}`);
    const listener = await earshot.listen('-c', conf);
    const texts = (leaf) => seen.texts(`homeassistant/binary_sensor/ringr_01/${leaf}`);
    await until(() => expect(texts('availability').at(-1)).toBe('online'));
    // It outlasts one cooldown, at whose end ringr sends OFF and ON together.
    await earshot.room.play(sine(1030, 0.05, 3.3, 48_000));
    await until(() => expect(texts('state')).toEqual(['OFF', 'ON', 'OFF', 'ON', 'OFF']));
    expect(seen.entities()).toHaveProperty(['event/loud_event']);
    process.kill(listener.pid, 'SIGKILL');
    await until(() => expect(texts('availability').at(-1)).toBe('offline'));
  });
});
