import { ComError } from './com-error.js';

type AnyFunction = (...args: never[]) => unknown;

const FRAME = '\n    at ';

/** Makes a ComError's stack start at the caller of `entry`. */
export function startStackAbove(error: unknown, entry: AnyFunction): unknown {
  if (error instanceof ComError) Error.captureStackTrace(error, entry);
  return error;
}

/** The same for an `entry` that a generated member calls, whose own line goes too. */
export function startStackAboveWrapper(error: unknown, entry: AnyFunction): unknown {
  if (!(error instanceof ComError)) return error;
  Error.captureStackTrace(error, entry);
  const { stack, message } = error;
  if (typeof stack !== 'string') return error;
  const first = stack.indexOf(FRAME, stack.indexOf(message) + message.length);
  const second = stack.indexOf(FRAME, first + 1);
  if (first >= 0 && second >= 0) error.stack = stack.slice(0, first) + stack.slice(second);
  return error;
}
