import { expect, vi } from 'vitest';

/** Takes the id of a Windows process, on Windows Node. */
export function isRunning(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch {
    return false;
  }
}

export function ended(id: number): Promise<void> {
  return vi.waitFor(() => expect(isRunning(id), `process ${id} is running`).toBe(false), { timeout: 20_000 });
}
