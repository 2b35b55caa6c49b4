import { InputError } from '../model/input-error.js';

/** Windows Node cannot be started on this machine, so nothing is known about what is registered. */
export class WineUnavailableError extends InputError {}
