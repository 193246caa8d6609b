import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from './icon';

interface Props {
  /** Names the button that opens it. */
  label: string;
  lead: ComponentChildren;
  title: ComponentChildren;
  subtitle: ComponentChildren;
  trail?: ComponentChildren;
  children: ComponentChildren;
}

/** A row of a list that opens to show its settings. */
export function Disclosure({ label, lead, title, subtitle, trail, children }: Props): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <li class="item">
      <div class="item-head">
        {lead}
        <div class="item-text" onClick={() => setOpen(!isOpen)}>
          <p class="item-title">{title}</p>
          <p class="help">{subtitle}</p>
        </div>
        {trail}
        <button
          type="button"
          class="bare"
          aria-label={label}
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        >
          <Icon name="chevron" />
        </button>
      </div>
      {isOpen && <div class="item-body">{children}</div>}
    </li>
  );
}
