import type { Context } from '../core/context.js';
import { whileBusy } from './busy.js';

/** What a call needs to know about the code that it goes to. */
export interface Target {
  readonly context: Context;
  readonly isProxy: boolean;
  /** The interfaces for which the object may vouch for an error object. */
  readonly iids: readonly string[];
  /** What to say when a member does not fit the wrapper. Absent in late binding. */
  readonly regenerate?: string | undefined;
}

/** Makes a native call. One to another apartment is repeated while the server is busy. */
export function send({ isProxy, context }: Pick<Target, 'isProxy' | 'context'>, attempt: () => number): number {
  return isProxy ? whileBusy(context.busyTimeout, attempt) : attempt();
}
