import { runTool } from '../../audio/devices/run-tool';
import { messageOf } from '../../engine/errors';
import type { Alert, Notice, Output, OutputHost, OutputKind, OutputState } from '../output';
import { alertTitle, alertDetails } from './alert-text';

export interface SystemNotification {
  title: string;
  body: string;
  urgency: 'low' | 'normal' | 'critical';
  /** A later notification with this tag takes the place of this one. */
  tag: string;
}

/** Rejects when the notification cannot be shown. */
export type Notifier = (notification: SystemNotification) => Promise<unknown>;

export const NOTIFICATION_OUTPUT = 'notification';
const URGENCY = { quiet: 'low', normal: 'normal', urgent: 'critical' } as const;

/** Linux's notification servers read the body as markup. */
function asBody(text: string): string {
  if (process.platform !== 'linux') return text;
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** For `earshot listen` in a desktop session, where there is no Electron to ask. */
export function commandLineNotifier(): Notifier | undefined {
  if (process.platform === 'darwin') {
    const script = [
      'on run words',
      'display notification (item 2 of words) with title (item 1 of words)',
      'end run',
    ];
    return ({ title, body }) =>
      runTool('osascript', [...script.flatMap((line) => ['-e', line]), '--', title, body]);
  }
  const { DBUS_SESSION_BUS_ADDRESS, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform !== 'linux' || !DBUS_SESSION_BUS_ADDRESS || !(DISPLAY || WAYLAND_DISPLAY))
    return undefined;
  // notify-send reads backslash escapes in the body.
  return ({ title, body, urgency }) =>
    runTool('notify-send', [
      '--app-name=Earshot',
      `--urgency=${urgency}`,
      '--',
      title,
      body.replaceAll('\\', '\\\\'),
    ]);
}

class NotificationOutput implements Output {
  private failure?: string;

  constructor(
    private readonly notifier: Notifier,
    private readonly host: OutputHost,
  ) {}

  configure(): void {}

  alert(alert: Alert): void {
    this.test(alert).catch(() => undefined);
  }

  notice({ kind, title, body }: Notice): void {
    const urgency = kind === 'deaf' ? 'critical' : kind === 'reminder' ? 'low' : 'normal';
    this.show({ title, body, urgency, tag: kind === 'warning' ? title : 'outage' }).catch(() => undefined);
  }

  state(): OutputState {
    return this.failure
      ? { condition: 'failing', summary: this.failure }
      : { condition: 'ready', summary: 'Shown on this computer.' };
  }

  test(alert: Alert): Promise<void> {
    return this.show({
      title: alertTitle(alert),
      body: alertDetails(alert),
      urgency: URGENCY[alert.priority],
      tag: alert.id,
    });
  }

  stop(): Promise<void> {
    return Promise.resolve();
  }

  private async show(notification: SystemNotification): Promise<void> {
    try {
      await this.notifier({ ...notification, body: asBody(notification.body) });
      this.failure = undefined;
    } catch (error) {
      this.failure = `Notifications cannot be shown: ${messageOf(error).trim().split('\n').at(-1)}`;
      throw new Error(this.failure, { cause: error });
    } finally {
      this.host.stateChanged();
    }
  }
}

export function notificationKind(notifier: Notifier): OutputKind {
  return {
    id: NOTIFICATION_OUTPUT,
    name: 'Desktop',
    description: 'A system notification. Urgent alerts also open a window of their own.',
    audience: 'here',
    sections: ['alerts'],
    isOn: () => true,
    create: (host) => Promise.resolve(new NotificationOutput(notifier, host)),
  };
}
