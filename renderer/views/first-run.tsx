import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { save, useApp } from '../app-state';
import { call } from '../bridge';
import { Banner, Banners } from '../components/banners';
import { Button } from '../components/button';
import { DevicePicker } from '../components/device-picker';
import { Row, SectionForm, Switch } from '../components/field';
import { LevelMeter } from '../components/level-meter';
import { ModelDialog } from '../dialogs/model';

const OFFERED = ['siren', 'smoke_alarm', 'co_alarm', 'loud', 'doorbell', 'baby_cry', 'double_clap'];

function MicrophoneStep(): JSX.Element {
  return (
    <>
      <div class="card form">
        <DevicePicker direction="input" />
      </div>
      <div class="card padded">
        <LevelMeter />
      </div>
    </>
  );
}

function SoundsStep(): JSX.Element {
  const { setup, status } = useApp();
  const [isAskingForModel, setAskingForModel] = useState(false);
  const offered = OFFERED.flatMap((id) => setup.detectors.filter((detector) => detector.id === id));
  return (
    <div class="card form">
      {offered.map(({ id, description, needsModel }) => (
        <Row
          key={id}
          label={String(setup.values[`detectors.${id}.name`])}
          help={needsModel ? `${description} Needs a 4 MB download.` : description}
          problem={status.unavailable[id] && `Not listening. ${status.unavailable[id]}`}
        >
          {(ids) => (
            <Switch
              {...ids}
              settingKey={`detectors.${id}.enabled`}
              onTurnOn={() => setAskingForModel(needsModel)}
            />
          )}
        </Row>
      ))}
      {isAskingForModel && !setup.hasSoundModel && <ModelDialog onClose={() => setAskingForModel(false)} />}
    </div>
  );
}

function TestStep(): JSX.Element {
  return (
    <>
      <div class="buttons">
        <Button icon="alerts" onPress={() => call('testAlert')}>
          Test alert
        </Button>
      </div>
      <div class="card form">
        <DevicePicker direction="output" />
        <SectionForm keys={['playback.mode', 'alerts.flash', 'autostart']} />
      </div>
      <Banner tone="info">
        <b>Earshot is an aid, not a certified life-safety device.</b> It can miss a sound. Keep your real
        alarms and official warnings.
      </Banner>
    </>
  );
}

const STEPS = [
  {
    title: 'Choose the microphone',
    intro: 'Clap or speak, and the meter should move. Drag its handle to say what counts as loud.',
    Body: MicrophoneStep,
  },
  {
    title: 'Choose what to listen for',
    intro: 'You can add more later, and teach it your own sounds and words.',
    Body: SoundsStep,
  },
  {
    title: 'Try an alert',
    intro:
      'You should see a notification and hear a chime. When you close this window, Earshot goes on listening in the tray.',
    Body: TestStep,
  },
];

export function FirstRun(): JSX.Element {
  const [step, setStep] = useState(0);
  const heading = useRef<HTMLHeadingElement>(null);
  const { title, intro, Body } = STEPS[step];
  const isLast = step === STEPS.length - 1;
  const finish = (): void => save({ 'desktop.firstRunDone': true });
  useEffect(() => heading.current?.focus(), [step]);
  return (
    <main class="first-run">
      <div class="scroller">
        <div class="view">
          <div class="welcome">
            <img src="icon.svg" alt="" />
            <div>
              <p class="help">
                Welcome to Earshot · Step {step + 1} of {STEPS.length}
              </p>
              <h1 ref={heading} tabIndex={-1}>
                {title}
              </h1>
            </div>
          </div>
          <p>{intro}</p>
          <Banners isLive={false} />
          <Body />
        </div>
      </div>
      <div class="dialog-foot">
        {step > 0 && <Button onPress={() => setStep(step - 1)}>Back</Button>}
        <Button look="primary" onPress={isLast ? finish : () => setStep(step + 1)}>
          {isLast ? 'Done' : 'Next'}
        </Button>
      </div>
    </main>
  );
}
