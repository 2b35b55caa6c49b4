/** Gives the key under which two items count as one thing, or undefined where this rule says nothing of the item. */
export type MatchKey<T> = (item: T, side: 'older' | 'newer') => string | undefined;

/** Pairs the items of two lists, by one rule after another. Each rule sees only what the earlier ones left. */
export class Matching<T> {
  readonly older: readonly T[];
  readonly newer: readonly T[];
  readonly #newerOf = new Map<T, T>();
  readonly #olderOf = new Map<T, T>();

  constructor(older: readonly T[], newer: readonly T[]) {
    this.older = older;
    this.newer = newer;
  }

  by(key: MatchKey<T>, accept: (older: T, newer: T) => boolean = () => true): this {
    const candidates = new Map<string, T[]>();
    for (const item of this.added()) {
      const value = key(item, 'newer');
      if (value !== undefined) candidates.set(value, [...(candidates.get(value) ?? []), item]);
    }
    for (const item of this.removed()) {
      const value = key(item, 'older');
      const sharing = value === undefined ? [] : (candidates.get(value) ?? []);
      const partner = sharing.find((other) => !this.#olderOf.has(other) && accept(item, other));
      if (partner !== undefined) this.join(item, partner);
    }
    return this;
  }

  /** Pairs the two, unless either has a partner. */
  join(older: T, newer: T): void {
    if (this.#newerOf.has(older) || this.#olderOf.has(newer)) return;
    this.#newerOf.set(older, newer);
    this.#olderOf.set(newer, older);
  }

  newerOf(older: T): T | undefined {
    return this.#newerOf.get(older);
  }

  olderOf(newer: T): T | undefined {
    return this.#olderOf.get(newer);
  }

  /** In the order of the newer list. */
  pairs(): [older: T, newer: T][] {
    return this.newer.flatMap((newer) => {
      const older = this.#olderOf.get(newer);
      return older === undefined ? [] : [[older, newer] as [T, T]];
    });
  }

  removed(): T[] {
    return this.older.filter((item) => !this.#newerOf.has(item));
  }

  added(): T[] {
    return this.newer.filter((item) => !this.#olderOf.has(item));
  }
}
