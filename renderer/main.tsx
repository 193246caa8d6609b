import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Snapshot } from '../app/desktop/ipc/contract';
import { AppState } from './app-state';
import { call, subscribe } from './bridge';
import { Toasts } from './components/toast';
import './styles/index.css';
import { FirstRun } from './views/first-run';
import { Shell } from './views/shell';
import { UrgentView } from './views/urgent';

const isUrgent = location.hash === '#urgent';
if (isUrgent) document.title = 'Earshot: urgent alert';

function App(): JSX.Element | null {
  const [snapshot, setSnapshot] = useState<Snapshot>();
  useEffect(() => {
    subscribe('status', (status) => setSnapshot((before) => before && { ...before, status }));
    subscribe('setup', (setup) => setSnapshot((before) => before && { ...before, setup }));
    void call('getSnapshot').then(setSnapshot);
  }, []);
  if (!snapshot) return null;
  const isWelcomed = snapshot.setup.values['desktop.firstRunDone'] || snapshot.status.demo;
  return (
    <AppState.Provider value={snapshot}>
      {isUrgent ? <UrgentView /> : isWelcomed ? <Shell /> : <FirstRun />}
      <Toasts />
    </AppState.Provider>
  );
}

render(<App />, document.getElementById('root') as HTMLElement);
