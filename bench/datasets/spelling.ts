// Times and amounts as the datasets spell them.

export const FIRST_TIME = Date.UTC(2024, 2, 24, 9);

export const isoTime = (time: number): string => new Date(time).toISOString();

/** 2024-03-24 09:00:00 */
export const plainTime = (time: number): string => isoTime(time).slice(0, 19).replace("T", " ");

/** 24.03.2024 09:00:00 */
export function germanTime(time: number): string {
  const iso = isoTime(time);
  return `${iso.slice(8, 10)}.${iso.slice(5, 7)}.${iso.slice(0, 4)} ${iso.slice(11, 19)}`;
}

export const padded = (number: number, digits: number): string => String(number).padStart(digits, "0");

/** 1234.50 */
export const plainAmount = (cents: number): string => `${Math.floor(cents / 100)}.${padded(cents % 100, 2)}`;

/** 1.234,50, for amounts under a million. */
export function germanAmount(cents: number): string {
  const [thousands, rest] = [Math.floor(cents / 100_000), Math.floor(cents / 100) % 1000];
  return `${thousands > 0 ? `${thousands}.${padded(rest, 3)}` : rest},${padded(cents % 100, 2)}`;
}
