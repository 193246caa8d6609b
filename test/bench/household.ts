import { t3, yelpSiren } from '../support/alarm-signals';
import { dingDong } from '../support/bells';
import { clapsAt } from '../support/clap-signals';
import { inRoom, join, RATE, silence, sine } from '../support/signals';
import { spoken } from '../support/spoken';

/** A busy minute at 16 kHz: talk, a bang, claps, a bell, a siren and a smoke alarm. */
export function busyMinute() {
  const talk = spoken(
    'Could somebody please find out who left the window open in the kitchen again last night?',
  );
  const events = join(
    talk,
    silence(2),
    sine(150, 0.8, 0.3),
    silence(3),
    clapsAt([0, 400]),
    talk,
    dingDong(),
    yelpSiren(4),
    silence(3),
    t3(2),
    talk,
  );
  return inRoom(join(events, silence(60))).slice(0, 60 * RATE);
}
