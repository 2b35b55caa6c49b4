import { InputError } from '../../model/input-error.js';

/** The registry has no such class or library. Any other failure means that it has one, or could not be asked. */
export class NotRegisteredError extends InputError {
  /** Registered ProgIDs that resemble the one asked for, best first. The message does not list them. */
  readonly nearProgids: readonly string[];

  constructor(message: string, nearProgids: readonly string[]) {
    super(message);
    this.nearProgids = nearProgids;
  }
}
