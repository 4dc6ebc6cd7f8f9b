const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });
const STEERING = /[\u0000-\u001f\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

/** Puts separators into an exact number. It works on the text, so no digit is lost. */
export function grouped(value) {
  return String(value).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ',')).replace('-', '−');
}

/** Rounds, so it is only for axes and sizes. */
export const compact = (number) => COMPACT.format(number).replace('-', '−');

export const counted = (count, noun) => `${grouped(count)} ${noun}${String(count) === '1' ? '' : 's'}`;

export function memberText(value) {
  if (value === null) return '(none)';
  if (value === '') return '(empty)';
  return String(value).replace(STEERING, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export const words = (name) => name.replaceAll('_', ' ');
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function bytes(count) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, count)) / 10));
  const size = count / 1024 ** power;
  return `${size.toFixed(power && size < 100 ? 1 : 0)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

export function duration(millis) {
  const [size, unit] = [[86_400_000, 'd'], [3_600_000, 'h'], [60_000, 'min'], [1000, 's']]
    .find(([size]) => millis >= 2 * size) ?? [1, 'ms'];
  return `${grouped(Math.floor(millis / size))} ${unit}`;
}
