// The one object that a handler gets. It is frozen, and its by-reference fields are accessors that reach the server.
import { inspect } from 'node:util';

/** Stores a by-reference argument, given its index among the fields. It may throw. */
export type WriteBack = (index: number, value: unknown) => void;

export interface FieldLayout {
  readonly name: string;
  readonly writable: boolean;
}

class WritableEvent {
  readonly #values: unknown[];
  #writeBack: WriteBack | undefined;

  constructor(values: unknown[], writeBack: WriteBack) {
    this.#values = values;
    this.#writeBack = writeBack;
  }

  static accessor(eventName: string, field: string, index: number): PropertyDescriptor {
    return {
      enumerable: true,
      get(this: WritableEvent) {
        return this.#values[index];
      },
      set(this: WritableEvent, value: unknown) {
        if (!this.#writeBack) {
          throw new Error(
            `${field} was assigned after the handler of ${eventName} had returned, and the server has already read it. ` +
              'Assign it in a bound handler, before the first await; once() and on() deliver events too late for that.',
          );
        }
        this.#writeBack(index, value);
        this.#values[index] = value;
      },
    };
  }

  static expire(event: object): void {
    if (#writeBack in event) event.#writeBack = undefined;
  }

  [inspect.custom](): object {
    return { ...this };
  }
}

/** Makes the event objects of one event. */
export class EventFactory {
  readonly #names: readonly string[];
  readonly #accessors: readonly (PropertyDescriptor | undefined)[] | undefined;

  constructor(eventName: string, fields: readonly FieldLayout[]) {
    this.#names = fields.map(({ name }) => name);
    const accessors = fields.map(({ name, writable }, index) =>
      writable ? WritableEvent.accessor(eventName, name, index) : undefined,
    );
    // Assigning `__proto__` would set the prototype.
    this.#accessors = accessors.some(Boolean) || this.#names.includes('__proto__') ? accessors : undefined;
  }

  create(values: unknown[], writeBack: WriteBack): object {
    const [names, accessors] = [this.#names, this.#accessors];
    if (!accessors) {
      const event: Record<string, unknown> = {};
      for (let index = 0; index < names.length; index++) event[names[index]!] = values[index];
      return Object.freeze(event);
    }
    const event = new WritableEvent(values, writeBack);
    names.forEach((name, index) => {
      Object.defineProperty(event, name, accessors[index] ?? { value: values[index], enumerable: true });
    });
    return Object.freeze(event);
  }
}

/** From now on the event's fields can be read, and not assigned. */
export function expireEvent(event: object): void {
  WritableEvent.expire(event);
}
