import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export const SECRET = 'hunter2';

export const DETECTOR = `# The intercom
[detector]
device: 1
threshold: 65
peak_duration = 0.8
frequency: 1000
acceptance_ratio: 90
gain: 200
cooldown: 15
`;

export const RINGR_CONF = `${DETECTOR}
[notifier]
type: ha
mqtt_host: broker.example
mqtt_user: ringr
mqtt_pass: ${SECRET}%%
device_id: intercom
device_name: Intercom
`;

export const CLAPPER_YAML = `substitutions:
  room: Hall
  longest: 0.6s
esphome:
  name: clapper
<<: !include common.yaml
packages:
  base: !include { file: base.yaml, vars: { id: 1 } }
wifi:
  ssid: !secret wifi_ssid
  password: ${SECRET}
microphone:
  - platform: i2s_audio
    on_data:
      - lambda: !lambda |-
          if (x.size() > 0) { return; }
event:
  - platform: template
    name: Other
  - platform: clapper
    name: \${room} clapper
    envelope_decay_factor: 0.998
    onset_threshold: 1500
    onset_ratio_threshold: 2
    transient_timeout: 120ms
    transient_decay_threshold_factor: 0.3
    minimum_time_window: 200 ms # quick hands
    maximum_time_window: $longest
`;

/** Writes a file that lasts as long as the test. */
export async function fileWith(content) {
  const folder = await mkdtemp(join(tmpdir(), 'earshot-import-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, 'config');
  await writeFile(path, content);
  return path;
}
