import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { save, useApp, useSetting } from '../app-state';
import { Button } from './button';
import { Row } from './field';

const KEY = 'desktop.shortcut';

/** In Electron's notation, or nothing while only modifiers are held. */
function acceleratorOf({ code, ctrlKey, altKey, shiftKey, metaKey }: KeyboardEvent): string | undefined {
  const [, key, whole] =
    /^(?:(?:Key|Digit|Arrow)(\w+)|(F\d+|Space|Home|End|PageUp|PageDown|Insert))$/.exec(code) ?? [];
  const modifiers = [ctrlKey && 'Control', altKey && 'Alt', shiftKey && 'Shift', metaKey && 'Super'].filter(
    Boolean,
  );
  // A bare letter would be taken from every other app.
  const isSafe = ctrlKey || altKey || metaKey || /^F\d/.test(code);
  return (key ?? whole) && isSafe ? [...modifiers, key ?? whole].join('+') : undefined;
}

export function ShortcutField(): JSX.Element {
  const { platform, refusals } = useApp().setup;
  const shortcut = useSetting<string>(KEY);
  const [isWaiting, setWaiting] = useState(false);
  const take = (event: KeyboardEvent): void => {
    const accelerator = isWaiting ? acceleratorOf(event) : undefined;
    if (event.key === 'Escape') setWaiting(false);
    if (!accelerator) return;
    event.preventDefault();
    save({ [KEY]: accelerator });
    setWaiting(false);
  };
  const shown =
    shortcut
      .replace('CommandOrControl', platform === 'darwin' ? 'Cmd' : 'Ctrl')
      .replace('Control', 'Ctrl')
      .replaceAll('+', ' + ') || 'None';
  return (
    <Row label="Shortcut to pause and resume" help="It works in every app." problem={refusals[KEY]}>
      {(ids) => (
        <>
          <button
            {...ids}
            type="button"
            aria-label={`Shortcut to pause and resume: ${shown}`}
            onClick={() => setWaiting(true)}
            onBlur={() => setWaiting(false)}
            onKeyDown={take}
          >
            {isWaiting ? 'Press the keys…' : shown}
          </button>
          {shortcut && (
            <Button
              look="bare"
              icon="close"
              label="Remove the shortcut"
              onPress={() => save({ [KEY]: '' })}
            />
          )}
        </>
      )}
    </Row>
  );
}
