import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useApp } from '../app-state';
import { call } from '../bridge';
import { Button } from '../components/button';
import { Dialog } from '../components/dialog';
import { toastError } from '../components/toast';

const MAX_LISTED = 40;

export function SoundSearchDialog({ onClose }: { onClose(): void }): JSX.Element {
  const { values } = useApp().setup;
  const [names, setNames] = useState<string[]>([]);
  const [query, setQuery] = useState('');
  useEffect(() => void call('getSoundClasses').then(setNames, toastError), []);
  const found = names.filter((name) => name.toLowerCase().includes(query.trim().toLowerCase()));
  const added = Object.keys(values).flatMap((key) => (key.endsWith('.className') ? values[key] : []));
  return (
    <Dialog title="Find another sound" onClose={onClose}>
      <input
        type="search"
        autofocus
        aria-label="Search the sounds"
        placeholder={`Search ${names.length} sounds, such as “toilet” or “snoring”`}
        onInput={(event) => setQuery(event.currentTarget.value)}
      />
      <ul class="card results">
        {found.slice(0, MAX_LISTED).map((name) => (
          <li key={name} class="item item-head">
            <span class="item-text">{name}</span>
            <Button
              icon={added.includes(name) ? 'check' : 'plus'}
              disabled={added.includes(name)}
              label={`Add ${name}`}
              onPress={() => call('addSoundClass', name)}
            >
              {added.includes(name) ? 'Added' : 'Add'}
            </Button>
          </li>
        ))}
      </ul>
      <p class="help" role="status">
        {found.length === 0 && 'The model knows no such sound. You can teach it one from three examples.'}
        {found.length > MAX_LISTED && `${found.length - MAX_LISTED} more. Type to narrow the list.`}
      </p>
    </Dialog>
  );
}
