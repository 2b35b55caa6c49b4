import type { Library } from '../model/library.js';
import type { LibrarySummary } from './library-summary.js';
import type { PlanOptions } from './options.js';
import { planModules } from './plan.js';

export type { LibrarySummary, MemberSummary, TypeSummary } from './library-summary.js';

/** Describes a library under the names and types that its wrapper has with these options. */
export function summarize(
  library: Library,
  options: PlanOptions = {},
  imports: readonly Library[] = [],
): LibrarySummary {
  const [plan] = planModules([{ library, options }, ...imports.map((other) => ({ library: other, imported: true }))]);
  if (!plan) throw new Error(`${library.name} was not planned.`);
  return plan.summary;
}
