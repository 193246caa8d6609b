import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { findKind } from '../../app/engine/detectors/table';
import { Engine } from '../../app/engine/engine';
import { runEngine, spec } from '../support/run-engine';
import { join, RATE, silence, sine } from '../support/signals';

const LOUD = spec('loud');
const loudSecond = sine(1000, 0.9, 1);

/** An engine that also knows kinds made from the given `create` functions. */
function engineWith(creators, detectors, sampleRate = RATE) {
  const events = [];
  const engine = new Engine({
    sampleRate,
    detectors,
    onEvent: (event) => events.push(event),
    findKind: (kind) =>
      creators[kind] ? { kind, options: z.looseObject({}), create: creators[kind] } : findKind(kind),
  });
  return { engine, events, story: () => events.map(({ type, detector }) => `${detector} ${type}`) };
}

/** A feature that counts what is done to it, and a kind that uses it. */
function countedFeature(onStep = () => {}) {
  const counts = { made: 0, steps: 0, disposed: 0 };
  class Counted {
    constructor() {
      counts.made++;
    }
    step() {
      counts.steps++;
      return onStep();
    }
    dispose() {
      counts.disposed++;
    }
  }
  const user = ({ input }) => {
    input.use(Counted);
    return { step() {} };
  };
  return { counts, Counted, user };
}

const fail = () => {
  throw new Error('broken');
};

describe('failures', () => {
  test.each([
    ['while being made', fail],
    ['in a step', () => ({ step: fail })],
    ['in a step that it awaits', () => ({ step: async () => fail() })],
  ])('a detector that throws %s is reported once, and the others go on', async (_, bad) => {
    const { engine, events, story } = engineWith({ bad }, [spec('bad'), LOUD]);
    await engine.push(loudSecond);
    expect(story()).toEqual(['bad failure', 'loud detection']);
    expect(events[0].message).toBe('broken');
    expect(Object.keys(engine.readings())).toEqual(['loud']);
  });

  test('a detector that fails in mid-sound has its detection ended', async () => {
    const bad = ({ report }) => ({ step: () => (report.active ? fail() : report.start({ confidence: 1 })) });
    const { engine, story } = engineWith({ bad }, [spec('bad')]);
    await engine.push(silence(1));
    expect(story()).toEqual(['bad detection', 'bad end', 'bad failure']);
  });

  test('a feature that throws takes out its users, however indirect, and no others', async () => {
    const { counts, Counted, user } = countedFeature(fail);
    class Outer {
      constructor(input) {
        input.use(Counted);
      }
      step() {}
    }
    const indirect = ({ input }) => (input.use(Outer), { step: fail });
    const { engine, story } = engineWith({ user, indirect }, [spec('user'), spec('indirect'), LOUD]);
    await engine.push(loudSecond);
    expect(story()).toEqual(['user failure', 'indirect failure', 'loud detection']);
    expect(counts).toEqual({ made: 1, steps: 1, disposed: 1 });
  });

  test.each([
    [spec('nonsense'), /no kind of detector called "nonsense"/],
    [spec('loud', { threshold: 7 }), /threshold/],
  ])('a spec that cannot run is reported', (bad, message) => {
    expect(engineWith({}, [bad]).events).toEqual([
      { type: 'failure', detector: bad.id, message: expect.stringMatching(message) },
    ]);
  });
});

describe('reconfiguring', () => {
  test('a sound that goes on stays one detection, through other detectors and new tuning', async () => {
    const { engine, story } = engineWith({ idle: () => ({ step() {} }) }, [LOUD]);
    for (const specs of [[LOUD, spec('idle')], [spec('loud', { threshold: 0.2 })], [LOUD]]) {
      await engine.push(loudSecond);
      engine.configure(specs);
    }
    expect(story()).toEqual(['loud detection']);
  });

  test('a detector that cannot be retuned is made anew only when its spec changes', () => {
    const log = [];
    const plain = ({ options }) => (
      log.push(`made ${options.size}`),
      { step() {}, dispose: () => log.push('freed') }
    );
    const { engine } = engineWith({ plain }, [spec('plain', { size: 1 })]);
    engine.configure([LOUD, spec('plain', { size: 1 })]);
    engine.configure([spec('plain', { size: 2 })]);
    expect(log).toEqual(['made 1', 'freed', 'made 2']);
  });

  test('turning a detector off ends its detection', async () => {
    const { engine, story } = engineWith({}, [LOUD]);
    await engine.push(loudSecond);
    engine.configure([]);
    expect(story()).toEqual(['loud detection', 'loud end']);
  });

  test('a feature is shared, and dropped with its last user', async () => {
    const { counts, user } = countedFeature();
    const [first, second] = ['first', 'second'].map((id) => spec('user', {}, { id }));
    const { engine } = engineWith({ user }, [first, second]);
    for (const specs of [[second], [], []]) {
      await engine.push(silence(1));
      engine.configure(specs);
    }
    expect(counts).toEqual({ made: 1, steps: 100, disposed: 1 });
  });
});

describe('time and level', () => {
  test.each([11025, 44101])('steps hold every sample once, and keep time, at %i Hz', async (rate) => {
    const seen = [];
    let timeSeconds;
    const spy = ({ input }) => ({
      step: () => void (seen.push(...input.samples), (timeSeconds = input.timeSeconds)),
    });
    const ramp = silence(2, rate).map((_, n) => n / 2 ** 17);
    await engineWith({ spy }, [spec('spy')], rate).engine.push(ramp);
    expect(seen).toEqual([...ramp]);
    expect(timeSeconds).toBe(2);
  });

  test('a sound that runs to the end of a recording ends there', async () => {
    const events = await runEngine([LOUD], join(silence(1), loudSecond));
    expect(events.at(-1)).toMatchObject({ type: 'end', timeSeconds: 2 });
  });

  test('gain comes before the detectors', async () => {
    const quiet = sine(1000, 0.09, 1);
    expect(await runEngine([LOUD], quiet)).toEqual([]);
    expect(await runEngine([LOUD], quiet, { gainDb: 20 })).toHaveLength(2);
  });
});
