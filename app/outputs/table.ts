import type { OutputKind } from './output';

/** Every output that reaches beyond this computer's own screen and headphones. */
export const OUTPUT_KINDS: readonly OutputKind[] = [
  {
    id: 'mqtt',
    name: 'Home Assistant and other rooms',
    description:
      'Appears as a device in Home Assistant, and follows other listeners on the same MQTT broker.',
    audience: 'automation',
    sections: ['mqtt', 'presence', 'rooms'],
    isOn: ({ mqtt }) => mqtt.url !== '',
    create: async (host) => new (await import('./mqtt/mqtt-output')).MqttOutput(host),
  },
  {
    id: 'telegram',
    name: 'Telegram',
    description: 'Your own bot sends a message to your phone.',
    audience: 'away',
    sections: ['telegram'],
    isOn: ({ telegram }) => telegram.token !== '' && telegram.chatId !== '',
    create: async (host) => new (await import('./phone/telegram')).TelegramOutput(host),
  },
  {
    id: 'ntfy',
    name: 'ntfy',
    description: 'A push notification in the ntfy app, as insistent as the alert’s priority.',
    audience: 'away',
    sections: ['ntfy'],
    isOn: ({ ntfy }) => ntfy.topic !== '',
    create: async (host) => new (await import('./phone/ntfy')).NtfyOutput(host),
  },
  {
    id: 'webhook',
    name: 'Webhook',
    description: 'Posts each detection as JSON to an address of yours.',
    audience: 'automation',
    sections: ['webhook'],
    isOn: ({ webhook }) => webhook.url !== '',
    create: async (host) => new (await import('./scripts/webhook')).WebhookOutput(host),
  },
  {
    id: 'command',
    name: 'Run a command',
    description: 'Runs a program when a sound is heard. Each sound has its own, in its advanced settings.',
    audience: 'automation',
    sections: ['command'],
    isOn: ({ command, detectors }) =>
      command.onNotice !== '' || Object.values(detectors).some((detector) => detector.command !== ''),
    create: async (host) => new (await import('./scripts/command')).CommandOutput(host),
  },
];
