import { levelsOf } from './cube.js';
import { el } from './dom.js';
import { figure, member, table } from './parts.js';

/** An answer's rows as a table. A column's heading is its name, unless heading(name, index) gives {name, sort}. */
export function grid(cube, label, { columns, types, rows }, heading = (name) => ({ name })) {
  // A year or a customer's number is a name, which takes no separators.
  const names = new Set([...levelsOf(cube), ...cube.attributes].map(({ name }) => name.toLowerCase()));
  const isNumber = (i) => ['integer', 'decimal'].includes(types[i]);
  const cell = (value, i) => {
    if (value === null) return el('span.member.absent', {}, 'NULL');
    return isNumber(i) && !names.has(columns[i].toLowerCase()) ? figure(value) : member(String(value));
  };
  return table(label, columns.map((name, i) => ({ ...heading(name, i), number: isNumber(i) })), rows.map((row) => row.map(cell)));
}
