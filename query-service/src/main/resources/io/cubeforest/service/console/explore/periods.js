// Time members as consecutive numbers, so that a chart can leave room for periods with no events.
const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const pad = (number, digits) => String(number).padStart(digits, '0');
const iso = (millis) => new Date(millis).toISOString();
const parts = (text) => text.match(/\d+/g).map(Number);
const DAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];

/** A week belongs to the year of its fourth day. Week i has that on day 7i + first, counted from 1 January 1970. */
function weeks(start) {
  const first = DAYS.indexOf(start);
  const firstWeek = (year) => Math.ceil((Date.parse(`${pad(year, 4)}-01-01`) / DAY - first) / 7);
  return {
    days: 7,
    index: (text) => firstWeek(parts(text)[0]) + parts(text)[1] - 1,
    name(i) {
      const year = new Date((i * 7 + first) * DAY).getUTCFullYear();
      return `${pad(year, 4)}-W${pad(i - firstWeek(year) + 1, 2)}`;
    },
  };
}

const UNITS = {
  year: { days: 365, index: Number, name: String },
  quarter: { days: 91, index: (text) => parts(text)[0] * 4 + parts(text)[1] - 1, name: (i) => `${pad(i >> 2, 4)}-Q${(i & 3) + 1}` },
  month: {
    days: 30.4,
    index: (text) => parts(text)[0] * 12 + parts(text)[1] - 1,
    name: (i) => `${pad(Math.floor(i / 12), 4)}-${pad((i % 12) + 1, 2)}`,
  },
  day: { days: 1, index: (text) => Date.parse(text) / DAY, name: (i) => iso(i * DAY).slice(0, 10) },
  hour: { days: 1 / 24, index: (text) => Date.parse(`${text}:00Z`) / HOUR, name: (i) => iso(i * HOUR).slice(0, 13) },
};

const periodsOf = (level) => (level.week_start ? weeks(level.week_start) : UNITS[level.unit.replace('fiscal_', '')]);

/** Returns a level's periods from first to last, or as many of the latest as are allowed. */
export function between(level, first, last, max) {
  const { index, name } = periodsOf(level);
  const start = Math.max(index(first), index(last) - max + 1);
  return Array.from({ length: index(last) - start + 1 }, (_, i) => name(start + i));
}

/** Returns the finest of the levels that cuts a span, given in the last of them, into about so many periods at most. */
export function finestWithin(levels, [first, last], max) {
  const { days, index } = periodsOf(levels.at(-1));
  const length = (index(last) - index(first) + 1) * days;
  return levels.findLast((level) => length / periodsOf(level).days <= max);
}
