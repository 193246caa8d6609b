import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importRingr } from '../../app/settings/importers/ringr';
import { owned, until } from '../outputs/host';
import { BANG, install } from '../outputs/installation';
import { startNtfy, startTelegram, startWebServer, TELEGRAM_TOKEN } from '../rig/web-services';
import { sine } from '../support/signals';

test('a sound and a loss of hearing reach the phone and a command, though the webhook hangs', async () => {
  const servers = [startTelegram(), startNtfy(), startWebServer(() => 'hang')];
  const [telegram, ntfy, webhook] = await Promise.all(servers.map(owned));
  const earshot = await install({
    ...telegram.settings,
    ...ntfy.settings,
    'telegram.clip': true,
    'webhook.url': webhook.url,
    'webhook.notices': false,
    'detectors.loud.command': `sh -c 'echo $EARSHOT_DETECTOR > "$EARSHOT_HOME/heard"'`,
  });
  const listener = await earshot.listen('-v');
  await earshot.room.play(BANG);
  // On a busy machine a slow start is reported too, so other messages may come first.
  const clip = await until(() => telegram.accepted.find(({ body }) => body.document).body.document);
  expect([await clip.slice(0, 4).text(), clip.size > 32_000]).toEqual(['RIFF', true]);
  expect(telegram.texts().at(-1)).toContain('Loud sound');
  expect(ntfy.accepted.at(-1).body.title).toBe('Loud sound');
  expect(webhook.requests[0].body.detector).toBe('loud');
  expect(readFileSync(join(earshot.home.folder, 'heard'), 'utf8')).toBe('loud\n');

  await earshot.room.kill();
  await until(() => expect(telegram.texts().at(-1)).toContain('not hearing'), 30_000);
  await until(() => expect(ntfy.accepted.at(-1).body.title).toContain('not hearing'));
  await listener.stop();
  const logs = readdirSync(earshot.home.logs).map((name) => readFileSync(join(earshot.home.logs, name)));
  expect([listener.stderr, ...logs].join()).not.toContain(TELEGRAM_TOKEN);
});

test('-c sends ringr’s Telegram request', async () => {
  const telegram = await owned(startTelegram());
  const earshot = await install({ 'telegram.apiUrl': telegram.url });
  const conf = earshot.writeRingrConf('type: telegram', `api_token: ${TELEGRAM_TOKEN}`, 'chat_id: 42');
  // Or this test would call the real service.
  expect((await importRingr(conf, {})).changes).not.toHaveProperty(['telegram.apiUrl']);
  await earshot.listen('-c', conf);
  await earshot.room.play(sine(1030, 0.05, 1.2, 48_000));
  await until(() => expect(telegram.requests.at(-1).body).toEqual({ chat_id: '42', text: 'Event detected' }));
});
