import { z } from 'zod';

const BROKER_SCHEMES = ['mqtt', 'mqtts', 'ws', 'wss'];
const WEB_SCHEMES = ['http', 'https'];
const NTFY_TOPIC = /^[-\w]{1,64}$/;
/** A form sends a secret that was left alone back as the asterisks that it was shown. */
const EMPTY_OR_MASK = /^\**$/;

type Text = z.ZodDefault<z.ZodString>;

function decodeLeniently(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Splits at the last @, since people type passwords into addresses without escaping them. */
function splitLogin(address: string): { url: string; username?: string; password?: string } {
  const match = /^(\w+:\/\/)([^:/]*)(?::(.*))?@([^@]*)$/s.exec(address);
  if (!match) return { url: address };
  const [, scheme, username, password, rest] = match;
  return {
    url: scheme + rest,
    username: decodeLeniently(username),
    password: password && decodeLeniently(password),
  };
}

function isAddress(address: string, schemes: string[]): boolean {
  if (!/^\w+:\/\/[^\s/]\S*$/.test(address) || !URL.canParse(address)) return false;
  const { protocol, hostname, port } = new URL(address);
  return schemes.includes(protocol.slice(0, -1)) && hostname !== '' && port !== '0';
}

const text = z.string().max(1000).default('');
const checked = (isValid: (value: string) => boolean, expected: string, initial = ''): Text =>
  z
    .string()
    .max(2000)
    .refine((value) => value === '' || isValid(value), `expected ${expected}`)
    .default(initial);
const checkedSecret = (isValid: (value: string) => boolean, expected: string): Text =>
  checked((value) => EMPTY_OR_MASK.test(value) || isValid(value), expected);
const bearerToken = checkedSecret((value) => /^[!-~]+$/.test(value), 'a token with no spaces or accents');
const topicPart = (initial = ''): Text =>
  checked((value) => /^[^+#$\p{Cc}]{1,200}$/u.test(value), 'a short name with no +, # or $', initial);
const names = z.array(z.string().min(1).max(100)).max(500);

export const mqttSchema = z.object({
  url: checked(
    (value) => isAddress(splitLogin(value).url, BROKER_SCHEMES),
    'an address that starts with mqtt://, mqtts://, ws:// or wss://, such as mqtt://homeassistant.local:1883',
  ).meta({
    label: 'Broker',
    help: 'Such as mqtt://homeassistant.local:1883. Use mqtts:// or wss:// to encrypt the connection.',
  }),
  username: text.meta({ label: 'User name' }),
  password: text.meta({ label: 'Password', secret: true }),
  name: z.string().max(100).default('').meta({
    label: 'Name of this room',
    help: 'Such as Nursery. Home Assistant, other rooms and your phone show it. Empty uses the computer’s name.',
  }),
  deviceId: z.string().max(100).default('').meta({
    label: 'Device id',
    help: 'Part of every topic, and different for each listener. Changing it makes a new device in Home Assistant.',
    advanced: true,
  }),
  caFile: text.meta({
    label: 'Your own certificate authority',
    help: 'The path of a PEM file, such as /etc/mosquitto/ca.crt, for mqtts:// and wss://.',
    advanced: true,
  }),
  discovery: z.boolean().default(true).meta({
    label: 'Add the device to Home Assistant',
    help: 'Turn it off to define the entities yourself, with the manual package.',
    advanced: true,
  }),
  discoveryPrefix: topicPart('homeassistant').meta({ label: 'Discovery prefix', advanced: true }),
  levelSeconds: z.number().int().min(0).max(3600).default(5).meta({
    label: 'Report the sound level every',
    unit: 's',
    help: '0 leaves the level sensor out.',
    advanced: true,
  }),
  clientId: text.meta({ label: 'Client id', help: 'Empty makes one from the device id.', advanced: true }),
  ringrDetector: text.meta({
    label: 'Detector that speaks as ringr',
    help: 'Set by importing a ringr.conf, so that its entity in Home Assistant lives on.',
    advanced: true,
  }),
  ringrDeviceId: topicPart().meta({ label: 'ringr device id', advanced: true }),
  ringrDeviceName: text.meta({ label: 'ringr device name', advanced: true }),
  ringrQos: z.number().int().min(0).max(2).default(1).meta({ label: 'ringr QoS', advanced: true }),
});

const presenceSchema = z.object({
  enabled: z.boolean().default(false).meta({
    label: 'Report presence',
    help: 'Tells Home Assistant that someone is home while sounds are heard.',
  }),
  minutes: z.number().min(0.01).max(1440).default(15).meta({ label: 'Away after no sound for', unit: 'min' }),
  detectors: names.default(['all']).meta({
    label: 'Sounds that mean someone is home',
    help: 'Detector ids, such as loud, double_clap; or all.',
  }),
});

const roomsSchema = z.object({
  follow: names.default([]).meta({
    label: 'Follow other rooms',
    help: 'Names or device ids of other listeners on this broker, such as Nursery, Garage; or all.',
  }),
});

export const telegramSchema = z.object({
  token: checkedSecret((value) => /^[\w:.-]+$/.test(value), 'a token such as 123456:ABC-def').meta({
    label: 'Bot token',
    help: 'Send /newbot to @BotFather in Telegram to get one.',
    secret: true,
  }),
  chatId: text.meta({
    label: 'Chat id',
    help: 'A number such as 123456789, or @channel. Write to your bot first, or it cannot write to you.',
  }),
  message: z.string().max(4096).default('').meta({
    label: 'Your own message',
    help: 'Such as “{name} in {room} at {time}”. {level} is the level in dBFS. Empty uses Earshot’s words.',
  }),
  messageFor: names.default(['all']).meta({
    label: 'Use your message for',
    help: 'Detector ids, such as doorbell, knock; or all. The others use Earshot’s words.',
  }),
  clip: z.boolean().default(false).meta({
    label: 'Send a clip too',
    help: 'A few seconds of what the microphone heard leave this computer.',
  }),
  apiUrl: checked(
    (value) => isAddress(value, WEB_SCHEMES) && !value.includes('@'),
    'an address with no login that starts with http:// or https://',
  ).meta({ label: 'Bot API server', help: 'Only for a server of your own.', advanced: true }),
});

/** A topic's address as the ntfy app shows it, such as https://ntfy.sh/my-topic. */
function splitTopicAddress(address: string): { server: string; topic: string } | undefined {
  const [, server, topic] = /^(.+\/\/.+)\/([^/]+)\/?$/.exec(address) ?? [];
  return server && isAddress(server, WEB_SCHEMES) && NTFY_TOPIC.test(topic) ? { server, topic } : undefined;
}

const ntfySchema = z.object({
  topic: checkedSecret(
    (value) => NTFY_TOPIC.test(value) || splitTopicAddress(value) !== undefined,
    'up to 64 letters, digits, - and _',
  ).meta({
    label: 'Topic',
    help: 'Subscribe to the same one in the ntfy app. Whoever knows it can read it, so make it hard to guess.',
    secret: true,
  }),
  server: checked(
    (value) => isAddress(splitLogin(value).url, WEB_SCHEMES),
    'an address that starts with http:// or https://',
    'https://ntfy.sh',
  ).meta({ label: 'Server', help: 'Without the topic.' }),
  token: bearerToken.meta({
    label: 'Access token',
    help: 'Such as tk_abc123.',
    secret: true,
    advanced: true,
  }),
  username: text.meta({ label: 'User name', help: 'Instead of a token.', advanced: true }),
  password: text.meta({ label: 'Password', secret: true, advanced: true }),
});

const webhookSchema = z.object({
  url: checkedSecret(
    (value) => isAddress(value, WEB_SCHEMES),
    'an address that starts with http:// or https://',
  ).meta({ label: 'Address', help: 'Each detection is posted there as JSON.', secret: true }),
  token: bearerToken.meta({
    label: 'Bearer token',
    help: 'Sent in the Authorization header.',
    secret: true,
    advanced: true,
  }),
  notices: z.boolean().default(true).meta({ label: 'Also post when Earshot stops or starts hearing' }),
});

const commandSchema = z.object({
  onNotice: z.string().max(2000).default('').meta({
    label: 'Run when Earshot stops or starts hearing',
    help: 'A program and its arguments, with no shell. EARSHOT_EVENT is deaf, reminder or hearing.',
  }),
  timeoutSeconds: z
    .number()
    .min(0.1)
    .max(3600)
    .default(30)
    .meta({ label: 'End a command after', unit: 's', advanced: true }),
});

/** Sections of the settings that belong to outputs. Each is flat, with a default and a `FieldMeta` for every key. */
export const OUTPUT_SECTIONS = {
  mqtt: mqttSchema,
  presence: presenceSchema,
  rooms: roomsSchema,
  telegram: telegramSchema,
  ntfy: ntfySchema,
  webhook: webhookSchema,
  command: commandSchema,
};

/** Spreads one typed value over the keys where it belongs, such as a login inside a URL. */
export function separateSecrets(changes: Record<string, unknown>): Record<string, unknown> {
  const spread = { ...changes };
  const topicAddress = splitTopicAddress(String(changes['ntfy.topic']));
  if (topicAddress) {
    spread['ntfy.server'] = topicAddress.server;
    spread['ntfy.topic'] = topicAddress.topic;
  }
  for (const key of ['mqtt.url', 'ntfy.server']) {
    const [section] = key.split('.');
    const { url, username, password } = splitLogin(String(spread[key]));
    if (username === undefined) continue;
    spread[key] = url;
    spread[`${section}.username`] = username;
    if (password !== undefined) spread[`${section}.password`] = password;
  }
  return spread;
}
