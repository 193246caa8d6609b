import { DEFAULT_DEVICE } from '../../settings/schema';
import type { Device } from '../devices/device';

/** Follows the output that the user listens on, and notices when it is gone and another has taken its place. */
export class OutputChoice {
  /** Where sound would go now. */
  device?: Device;
  /** The name of the output that is gone. */
  missing?: string;
  private wantedId = DEFAULT_DEVICE;
  private intended?: Device;
  /** The default that the system fell back to. It was not the user's choice, even after the other is back. */
  private standInId?: string;

  /** Accepts the present default as the user's choice. */
  forget(): void {
    this.intended = this.missing = this.standInId = undefined;
  }

  update(outputs: Device[], wantedId: string): void {
    if (wantedId !== this.wantedId) this.forget();
    this.wantedId = wantedId;
    const fallback = outputs.find(({ isDefault }) => isDefault) ?? outputs.at(0);
    const { intended } = this;
    const present = outputs.find(({ id }) => id === (wantedId === DEFAULT_DEVICE ? intended?.id : wantedId));
    // Wired headphones and the loudspeakers are often one device with two sockets.
    const isUnplugged = present !== undefined && intended?.onHeadphones === true && !present.onHeadphones;
    const isGone = isUnplugged || (!present && (intended !== undefined || wantedId !== DEFAULT_DEVICE));
    const hasNewDefault = wantedId === DEFAULT_DEVICE && fallback?.id !== this.standInId;

    if (isGone && !(this.missing && hasNewDefault && fallback?.onHeadphones)) {
      this.missing = isUnplugged ? 'The headphones' : (intended?.name ?? wantedId);
      this.standInId = fallback?.id;
      this.device = present ?? fallback;
      return;
    }
    if (hasNewDefault) this.standInId = undefined;
    this.intended = this.device = hasNewDefault ? fallback : (present ?? fallback);
    this.missing = undefined;
  }
}
