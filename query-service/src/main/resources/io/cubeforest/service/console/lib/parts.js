import { el } from './dom.js';
import { grouped, memberText, sentence } from './format.js';

/** An exact number, with its fraction set lighter. */
export function figure(value) {
  if (value === null || value === undefined) return el('span.muted', {}, '–');
  const [whole, fraction] = grouped(value).split('.');
  return el('span', {}, whole, fraction !== undefined && el('span.fraction', {}, `.${fraction}`));
}

/** A member's name. Null and the empty string are set apart, so that no text can pass for them. */
export function member(value) {
  return el('span.member', { class: (value === null || value === '') && 'absent', title: value }, memberText(value));
}

export function notice(title, detail) {
  return el('.notice', { role: 'status' }, el('strong', {}, title), detail && el('p', {}, detail));
}

export const waiting = () => el('.notice', { role: 'status' }, 'Working…');

export function failure(error) {
  const titles = { unsupported: 'This forest cannot answer that', unavailable: 'Not available yet', offline: 'No connection' };
  return el('.notice.error', { role: 'alert' },
    el('strong', {}, titles[error.kind] ?? 'That did not work'), el('p', {}, sentence(error.message)));
}

export function card(title, ...children) {
  return el('section.card', { 'data-key': title }, el('header', {}, el('h2', {}, title)), children);
}

export function tile(caption, value, note, bad) {
  return el('.card.tile', { class: bad && 'bad' },
    el('span.caption', {}, caption), el('span.figure', {}, value), note && el('span.note', {}, note));
}

/** Makes a table's columns from their names. One that starts with # holds numbers. */
export const columns = (...names) => names.map((name) => ({ name: name.replace('#', ''), number: name.startsWith('#') }));

/** A table that the keyboard can scroll. A column is {name, number, sort}. */
export function table(label, columns, rows) {
  const align = (i) => ({ class: columns[i].number && 'number' });
  return el('.scroll', { tabindex: 0, role: 'group', 'aria-label': label }, el('table', {},
    el('thead', {}, el('tr', {}, columns.map((column, i) => el('th', { scope: 'col', 'aria-sort': column.sort, ...align(i) }, column.name)))),
    el('tbody', {}, rows.map((row) => el('tr', {}, row.map((cell, i) => el('td', align(i), cell)))))));
}

/** A labelled list of choices. A choice is [value, text], or {group, choices}. */
export function select(caption, choices, chosen, onChoose) {
  const option = (choice) => (choice.group
    ? el('optgroup', { label: choice.group }, choice.choices.map(option))
    : el('option', { value: choice[0], selected: choice[0] === chosen }, choice[1]));
  return el('label', {}, el('span.caption', {}, caption),
    el('select', { 'aria-label': caption, onchange: (event) => onChoose(event.target.value) }, choices.map(option)));
}

/** Opens a form over the page, and returns it. Escape, or a click outside, leaves it. Without onApply it only shows. */
export function dialog(title, content, onApply) {
  const box = el('dialog', {
    'aria-label': title,
    onclose: () => box.remove(),
    onpointerdown: ({ clientX: x, clientY: y, target }) => {
      const { left, right, top, bottom } = box.getBoundingClientRect();
      if (target === box && (x < left || x > right || y < top || y > bottom)) box.close();
    },
  }, el('form', { onsubmit: (event) => { event.preventDefault(); box.close(); onApply?.(); } },
    el('h2', {}, title), content,
    el('.row', {}, el('span.fill'),
      el('button', { type: 'button', onclick: () => box.close() }, onApply ? 'Cancel' : 'Close'),
      onApply && el('button.primary', {}, 'Apply'))));
  document.body.append(box);
  box.showModal();
  return box;
}

export function download(name, blob) {
  const link = el('a', { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
