import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { CallResult } from '../../app/desktop/ipc/contract';
import { save, useApp, useSetting } from '../app-state';
import { call } from '../bridge';
import { Button } from '../components/button';
import { toastSaved } from '../components/toast';

const ROOM_CONDITIONS = { hearing: 'hearing', 'not-hearing': 'not hearing', offline: 'offline' };

function Rooms(): JSX.Element | null {
  const { rooms = [] } = useApp().status.outputs.mqtt;
  const follow = useSetting<string[]>('rooms.follow');
  const toggle = ({ id, name, followed }: (typeof rooms)[number]): void => {
    const listed = follow.includes('all') ? rooms.map((room) => room.id) : follow;
    const others = listed.filter(
      (entry) => ![id.toLowerCase(), name.toLowerCase()].includes(entry.toLowerCase()),
    );
    save({ 'rooms.follow': followed ? others : [...others, id] });
  };
  if (rooms.length === 0) return null;
  return (
    <fieldset class="row choices">
      <legend>Rooms on this broker. Tick those whose alerts you want here.</legend>
      {rooms.map((room) => (
        <label key={room.id}>
          <input type="checkbox" checked={room.followed} onChange={() => toggle(room)} />
          <bdi>{room.name}</bdi>
          <span class={room.condition === 'hearing' ? 'help' : 'problem'}>
            ({ROOM_CONDITIONS[room.condition]})
          </span>
        </label>
      ))}
    </fieldset>
  );
}

function HomeAssistantExtras(): JSX.Element {
  const manual = !useSetting<boolean>('mqtt.discovery');
  return (
    <>
      <Rooms />
      <div class="row">
        <p class="row-text">
          Ready-made automations
          <span class="help block">
            A package for Home Assistant: notify on an alert, toggle a light on a double clap, warn when
            Earshot is offline.
          </span>
        </p>
        <Button onPress={async () => toastSaved(await call('saveHomeAssistantPackage', { manual }))}>
          Save package…
        </Button>
      </div>
    </>
  );
}

function TelegramExtras(): JSX.Element {
  const [chats, setChats] = useState<CallResult<'findTelegramChats'>>();
  const chosenId = useSetting<string>('telegram.chatId');
  return (
    <div class="row">
      <p class="row-text" role="status">
        Don’t know the chat id?
        <span class="help block">
          {chats?.length === 0
            ? 'No chat was found. Send your bot a message, and try again.'
            : 'Enter the token, send your bot any message, then look for it here.'}
        </span>
      </p>
      <div class="buttons">
        {chats?.map(({ id, name }) => (
          <Button
            key={id}
            icon={id === chosenId ? 'check' : undefined}
            onPress={() => save({ 'telegram.chatId': id })}
          >
            Use <bdi>{name}</bdi>
          </Button>
        ))}
        <Button
          disabled={!useSetting('telegram.token')}
          busyText="Looking…"
          onPress={async () => setChats(await call('findTelegramChats'))}
        >
          Find my chat
        </Button>
      </div>
    </div>
  );
}

/** What an output offers beyond the form that follows from its schema. */
export const OUTPUT_EXTRAS: Record<string, (() => JSX.Element) | undefined> = {
  mqtt: HomeAssistantExtras,
  telegram: TelegramExtras,
};
