import { expect, test } from 'vitest';
import { owned, until } from '../outputs/host';
import { HAS_MOSQUITTO, startMosquitto } from '../rig/mosquitto';
import { startWebServer } from '../rig/web-services';
import { burst } from '../rig/stage';
import { onStage } from './on-stage';

test.skipIf(process.platform !== 'linux' || !HAS_MOSQUITTO)(
  'a followed room’s alert is raised, not passed on, and its end is warned of',
  async () => {
    const [broker, webhook] = await Promise.all([startMosquitto(), startWebServer()].map(owned));
    const seen = await broker.observe();
    const nursery = await onStage({
      settings: {
        'mqtt.url': broker.url,
        'mqtt.deviceId': 'nursery',
        'mqtt.name': 'Nursery',
      },
    });
    const desk = await onStage({
      settings: {
        'mqtt.url': broker.url,
        'mqtt.deviceId': 'desk',
        'rooms.follow': 'Nursery',
        'webhook.url': webhook.url,
        'webhook.notices': false,
      },
    });
    const there = nursery.listen();
    await nursery.untilState('listening');
    const here = desk.listen();
    await desk.untilState('listening');
    await until(() => expect(seen.last('earshot/desk/availability')).toBe('online'));

    await nursery.room.play(burst());
    expect(await here.waitFor(({ type }) => type === 'detection')).toMatchObject({ room: 'Nursery' });
    process.kill(there.pid, 'SIGKILL');
    await until(() => expect(here.stderr).toContain('Nursery is offline'), 30_000);
    const events = seen.messages.map(({ topic }) => topic).filter((topic) => topic.endsWith('/event'));
    expect(events).toEqual(['earshot/nursery/detector/loud/event']);
    expect(webhook.requests).toEqual([]);
  },
);
