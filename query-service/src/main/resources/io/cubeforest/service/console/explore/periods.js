// Time members as consecutive numbers, so that a chart can leave room for periods with no events.
const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const pad = (number, digits) => String(number).padStart(digits, '0');
const iso = (millis) => new Date(millis).toISOString();
const parts = (text) => text.match(/\d+/g).map(Number);
// Weeks are counted from Monday 29 December 1969, and belong to the year of their Thursday.
const weekOf = (day) => Math.floor((day + 3) / 7);
const firstWeek = (year) => weekOf(Date.parse(`${pad(year, 4)}-01-04`) / DAY);

const UNITS = {
  year: { days: 365, index: Number, name: String },
  quarter: { days: 91, index: (text) => parts(text)[0] * 4 + parts(text)[1] - 1, name: (i) => `${pad(i >> 2, 4)}-Q${(i & 3) + 1}` },
  month: {
    days: 30.4,
    index: (text) => parts(text)[0] * 12 + parts(text)[1] - 1,
    name: (i) => `${pad(Math.floor(i / 12), 4)}-${pad((i % 12) + 1, 2)}`,
  },
  week: {
    days: 7,
    index: (text) => firstWeek(parts(text)[0]) + parts(text)[1] - 1,
    name(i) {
      const year = new Date(i * 7 * DAY).getUTCFullYear();
      return `${pad(year, 4)}-W${pad(i - firstWeek(year) + 1, 2)}`;
    },
  },
  day: { days: 1, index: (text) => Date.parse(text) / DAY, name: (i) => iso(i * DAY).slice(0, 10) },
  hour: { days: 1 / 24, index: (text) => Date.parse(`${text}:00Z`) / HOUR, name: (i) => iso(i * HOUR).slice(0, 13) },
};

/** Returns the periods from first to last, or as many of the latest as are allowed. */
export function between(unit, first, last, max) {
  const { index, name } = UNITS[unit];
  const start = Math.max(index(first), index(last) - max + 1);
  return Array.from({ length: index(last) - start + 1 }, (_, i) => name(start + i));
}

/** Returns the finest of the levels that cuts a span, given in the last of them, into about so many periods at most. */
export function finestWithin(levels, [first, last], max) {
  const { days, index } = UNITS[levels.at(-1).unit];
  const length = (index(last) - index(first) + 1) * days;
  return levels.findLast(({ unit }) => length / UNITS[unit].days <= max);
}
