import { z } from 'zod';

const text = z.string().max(1000).default('');

export const mqttSchema = z.object({
  url: text.meta({ label: 'Broker' }),
  username: text.meta({ label: 'User name' }),
  password: text.meta({ label: 'Password', secret: true }),
  deviceId: text.meta({ label: 'Device id', advanced: true }),
  clientId: text.meta({ label: 'Client id', advanced: true }),
  ringrDetector: text.meta({ label: 'Detector that speaks as ringr', advanced: true }),
  ringrDeviceId: text.meta({ label: 'ringr device id', advanced: true }),
  ringrDeviceName: text.meta({ label: 'ringr device name', advanced: true }),
  ringrQos: z.number().int().min(0).max(2).default(1).meta({ label: 'ringr QoS', advanced: true }),
});

export const telegramSchema = z.object({
  token: text.meta({ label: 'Bot token', secret: true }),
  chatId: text.meta({ label: 'Chat id' }),
  message: text.meta({ label: 'Your own message' }),
  apiUrl: text.meta({ label: 'Bot API server', advanced: true }),
});

/** Sections of the settings that belong to outputs. Each is flat, with a default and a `FieldMeta` for every key. */
export const OUTPUT_SECTIONS = {
  mqtt: mqttSchema,
  presence: z.object({ enabled: z.boolean().default(false).meta({ label: 'Report presence' }) }),
  telegram: telegramSchema,
};

/** Spreads one typed value over the keys where it belongs, such as a login inside a URL. */
export function separateSecrets(changes: Record<string, unknown>): Record<string, unknown> {
  return changes;
}
