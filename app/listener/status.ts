import type { FaultCode } from '../audio/devices/device';
import type { Alert, ListenerFacts, OutputState } from '../outputs/output';

export interface Warning {
  /** Stays the same for as long as the trouble lasts. */
  id: string;
  title: string;
  body: string;
}

/** All that the tray, the window and `earshot status` show. It holds no secret. */
export interface ListenerStatus extends ListenerFacts {
  /** The sound is made up, and the room is not heard. */
  demo: boolean;
  fault?: FaultCode;
  deviceId?: string;
  /** The chosen microphone is missing, and `device` stands in. */
  fallback: boolean;
  /** Ids of the detectors that are running. */
  detectors: string[];
  warnings: Warning[];
  /** Milliseconds since 1970. */
  snoozedUntil?: number;
  unacknowledged: Alert[];
  outputs: Record<string, OutputState>;
}

/** The state in one sentence. */
export function describeState({
  state,
  reason,
  device,
  demo,
}: Pick<ListenerStatus, 'state' | 'reason' | 'device' | 'demo'>): string {
  switch (state) {
    case 'listening':
      return demo ? 'Demo: playing a made-up room. Your own is not heard.' : `Listening on ${device}`;
    case 'starting':
      return 'Starting…';
    case 'paused':
      return 'Paused. The microphone is released.';
    case 'muted':
    case 'no-audio':
      return `Not hearing. ${reason}`;
  }
}
