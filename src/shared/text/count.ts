/** "1 item", "27,478 attributes". `toLocaleString` would load the locale data, which takes tens of milliseconds. */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? noun : plural}`;
