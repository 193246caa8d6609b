import type { Priority } from '../engine/detectors/detector';
import type { Home } from '../settings/home';
import type { FlatSettings, Settings } from '../settings/schema';

export type ListeningState = 'starting' | 'listening' | 'paused' | 'muted' | 'no-audio';

export interface Alert {
  id: string;
  detector: string;
  /** The user's text. */
  name: string;
  priority: Priority;
  /** When the sound was heard, in milliseconds since 1970. */
  at: number;
  levelDbfs: number;
  confidence: number;
  /** The other listener that heard it. Such alerts reach only this desktop's own outputs. */
  room?: string;
  /** From "Test alert". Its `detector` is `test`. */
  isTest?: boolean;
  /** From the demo scene. Such alerts, too, stay on this desktop. */
  isDemo?: boolean;
  /** Counts the repeats of an urgent alert that nobody has acknowledged. */
  repeat?: number;
}

/** News about the listener itself. */
export interface Notice {
  /** `deaf` opens an outage, `reminder` recalls it, and `hearing` closes it. */
  kind: 'deaf' | 'reminder' | 'hearing' | 'warning';
  title: string;
  body: string;
  at: number;
}

/** What outputs may know of the listener. */
export interface ListenerFacts {
  state: ListeningState;
  /** Why it is not hearing. */
  reason?: string;
  device?: string;
  /** The operating system's mute of the microphone. It can be on while paused. */
  muted: boolean;
  /** Enabled detectors that are not running, such as those whose model is missing, with the reason. */
  unavailable: Record<string, string>;
  /** Detectors whose sound is going on now. */
  sounding: string[];
}

export interface Logger {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
}

export interface OutputHost {
  readonly home: Home;
  readonly version: string;
  /** Removes the values of secret settings, as a last defence. */
  readonly log: Logger;
  facts(): ListenerFacts;
  /** The room's level now, or undefined while nothing is heard. */
  levelDbfs(): number | undefined;
  /** A WAV of the seconds around an alert. It resolves some seconds after the alert; ask at once. */
  clip(alertId: string): Promise<Uint8Array | undefined>;
  setPaused(paused: boolean): Promise<void>;
  setMuted(muted: boolean): Promise<void>;
  changeSettings(changes: FlatSettings): Promise<void>;
  testAlert(): void;
  acknowledge(): void;
  /** Raises another room's alert on this desktop. */
  raiseFromRoom(alert: Alert & { room: string }): void;
  /** Tells the user of this computer, and no one else. */
  warn(title: string, body: string): void;
  /** Call whenever `state()` would give something new. */
  stateChanged(): void;
}

export interface OutputState {
  condition: 'off' | 'ready' | 'connecting' | 'failing';
  /** In plain words, with no secret. */
  summary: string;
  /** Other listeners seen on the broker. */
  rooms?: { id: string; name: string; followed: boolean; condition: 'hearing' | 'not-hearing' | 'offline' }[];
}

/** One destination. No method but `test` and `stop` is awaited, and none may block. */
export interface Output {
  /** Called first, and again after any change of any setting. */
  configure(settings: Settings): void;
  /** An alert that the rules send here. */
  alert(alert: Alert): void;
  /** Every detection of this listener, wherever its alerts go. */
  heard?(detection: Alert): void;
  /** Somebody has answered the urgent alerts. */
  acknowledged?(): void;
  notice?(notice: Notice): void;
  factsChanged?(facts: ListenerFacts): void;
  /** The computer has woken, and connections may be dead. */
  wake?(): void;
  state(): OutputState;
  /** Sends a test alert now. Rejects, in plain words, if it did not arrive. */
  test(alert: Alert): Promise<void>;
  /** Resolves within two seconds, whatever the other end does. `turnedOff` is false when the app is quitting. */
  stop(turnedOff: boolean): Promise<void>;
}

export interface OutputKind {
  id: string;
  name: string;
  /** One sentence for the Alerts view. */
  description: string;
  /**
   * `here` is the user at this computer, and `away` their phone: both are spared by cooldown, snooze
   * and quiet hours, and get repeats. `automation` gets every detection exactly once.
   */
  audience: 'here' | 'away' | 'automation';
  /** The sections of the settings that make up its form. */
  sections: string[];
  isOn(settings: Settings): boolean;
  /** Called when it is turned on. Import heavy code here, so that an unused output costs no memory. */
  create(host: OutputHost): Promise<Output>;
}
