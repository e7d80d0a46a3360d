/** The places behind and ahead of the current one, nearest last, as in a browser. */
export interface Trail<Place> {
  readonly back: readonly Place[];
  readonly forward: readonly Place[];
}

interface Move<Place> {
  readonly trail: Trail<Place>;
  readonly place: Place;
}

const MAX_PLACES = 100;

export const EMPTY_TRAIL: Trail<never> = { back: [], forward: [] };

/** Records a jump away from `from`. */
export function leave<Place>({ back }: Trail<Place>, from: Place): Trail<Place> {
  return { back: [...back, from].slice(-MAX_PLACES), forward: [] };
}

export function goBack<Place>({ back, forward }: Trail<Place>, here: Place): Move<Place> | undefined {
  if (back.length === 0) return undefined;
  return { trail: { back: back.slice(0, -1), forward: [...forward, here] }, place: back[back.length - 1] };
}

export function goForward<Place>({ back, forward }: Trail<Place>, here: Place): Move<Place> | undefined {
  if (forward.length === 0) return undefined;
  return { trail: { back: [...back, here], forward: forward.slice(0, -1) }, place: forward[forward.length - 1] };
}
