import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon, type IconName } from '../components/icon';
import { AlertsView } from './alerts';
import { HistoryView } from './history';
import { LiveView } from './live';
import { SettingsView } from './settings';
import { SoundsView } from './sounds';

const VIEWS: { name: string; icon: IconName; View: () => JSX.Element }[] = [
  { name: 'Live', icon: 'live', View: LiveView },
  { name: 'Sounds', icon: 'sounds', View: SoundsView },
  { name: 'History', icon: 'history', View: HistoryView },
  { name: 'Alerts', icon: 'alerts', View: AlertsView },
  { name: 'Settings', icon: 'settings', View: SettingsView },
];

export function Shell(): JSX.Element {
  const [current, setCurrent] = useState(VIEWS[0]);
  return (
    <div class="shell">
      <nav aria-label="Views">
        <p class="brand">
          <img src="icon.svg" alt="" />
          Earshot
        </p>
        {VIEWS.map((view) => (
          <button
            key={view.name}
            type="button"
            aria-current={view === current ? 'page' : undefined}
            onClick={() => setCurrent(view)}
          >
            <Icon name={view.icon} />
            {view.name}
          </button>
        ))}
      </nav>
      <main class="scroller" key={current.name}>
        <div class="view">
          <current.View />
        </div>
      </main>
    </div>
  );
}
