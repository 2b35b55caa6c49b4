const MAX_SUGGESTIONS = 5;

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j]! + 1, next[j - 1]! + 1, row[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length]!;
}

function withoutVersion(progid: string): string {
  return progid.toLowerCase().replace(/(\.\d+)+$/, '');
}

/** What a person who wrote `text` may have meant, by a typing slip, another version or one part of it. Best first. */
export function similarProgids(
  text: string,
  candidates: readonly string[],
  exists: (progid: string) => boolean,
): string[] {
  const wanted = withoutVersion(text);
  const tolerance = Math.min(3, Math.floor(wanted.length / 4));
  const distanceTo = (candidate: string): number => {
    const name = withoutVersion(candidate);
    const distance = Math.abs(name.length - wanted.length) <= tolerance ? editDistance(wanted, name) : Infinity;
    if (distance <= tolerance) return distance;
    return name.split('.').includes(wanted) ? tolerance + 1 : Infinity;
  };
  return candidates
    .map((progid) => ({ progid, distance: distanceTo(progid) }))
    .filter(({ progid, distance }) => distance < Infinity && exists(progid))
    .sort((a, b) => a.distance - b.distance || a.progid.length - b.progid.length || (a.progid < b.progid ? -1 : 1))
    .slice(0, MAX_SUGGESTIONS)
    .map(({ progid }) => progid);
}
