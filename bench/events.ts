import { measureWithControl } from './control.js';
import type { Row } from './row.js';

export function measure(): Promise<Row[]> {
  return measureWithControl('events.ts');
}
