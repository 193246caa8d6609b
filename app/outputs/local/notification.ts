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
