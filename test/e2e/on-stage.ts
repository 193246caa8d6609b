import { onTestFinished, test } from 'vitest';
import { setStage } from '../rig/stage';

/** The virtual room and desktop exist only on Linux. */
export const linuxTest = test.skipIf(process.platform !== 'linux');

/** A stage that is cleared when the test ends. */
export async function onStage(options = {}) {
  const stage = await setStage(options);
  onTestFinished(stage.close);
  return stage;
}

/** Starts the tray app, and waits until it listens and its window is drawn. */
export async function openApp(stage, args = []) {
  const app = await stage.launch(args);
  const page = await app.firstWindow();
  await stage.untilState('listening');
  await page.getByRole('heading', { level: 1 }).waitFor();
  const goTo = (name) => page.getByRole('navigation').getByRole('button', { name }).click();
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  /** The system's own file dialogs cannot be driven, so they are answered. */
  const answerFileDialogs = (...paths) =>
    app.evaluate(({ dialog }, filePaths) => {
      dialog.showOpenDialog = async () => ({ filePaths });
      dialog.showSaveDialog = async () => ({ filePath: filePaths[0] });
    }, paths);
  return { app, page, goTo, press, answerFileDialogs };
}
