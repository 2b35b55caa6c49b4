import { AsyncLocalStorage } from 'node:async_hooks';

export interface Scope {
  readonly parent: Scope | undefined;
  readonly resources: Set<object>;
  open: boolean;
}

const storage = new AsyncLocalStorage<Scope | undefined>();
let openCount = 0;

/** The innermost scope that has not ended. A timer can outlive the one that it was started in. */
export function nearestOpen(scope: Scope | undefined): Scope | undefined {
  let found = scope;
  while (found && !found.open) found = found.parent;
  return found;
}

export function currentScope(): Scope | undefined {
  return openCount === 0 ? undefined : nearestOpen(storage.getStore());
}

export function openScope(): Scope {
  const scope = { parent: currentScope(), resources: new Set<object>(), open: true };
  openCount++;
  return scope;
}

export function closeScope(scope: Scope): void {
  scope.open = false;
  // While it is enabled, every promise in the process is slower.
  if (--openCount === 0) storage.disable();
}

export function runInScope<Result>(scope: Scope | undefined, work: () => Result): Result {
  return storage.run(scope, work);
}

/** Runs `work`, and the timers that it starts, in no scope. */
export function outsideScope<Result>(work: () => Result): Result {
  return openCount === 0 ? work() : runInScope(undefined, work);
}
