import { app, type BrowserWindow } from 'electron';
import { openPage } from './page';

/** The window exists only while it is open, so a closed one costs nothing. */
export class MainWindow {
  private window?: BrowserWindow;

  constructor(
    private readonly onVisible: (isVisible: boolean) => void,
    private readonly onClosed: () => void,
  ) {}

  show(): void {
    void app.dock?.show();
    if (this.window) {
      if (this.window.isMinimized()) this.window.restore();
      this.window.show();
      return;
    }
    const window = openPage('main', {
      title: 'Earshot',
      width: 880,
      height: 680,
      minWidth: 380,
      minHeight: 460,
    });
    this.window = window;
    window.once('ready-to-show', () => window.show());
    window.on('restore', () => this.onVisible(true)).on('minimize', () => this.onVisible(false));
    window.on('closed', () => {
      this.window = undefined;
      app.dock?.hide();
      this.onVisible(false);
      this.onClosed();
    });
    this.onVisible(true);
  }
}
