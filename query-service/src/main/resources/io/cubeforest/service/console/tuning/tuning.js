import { get, poll } from '../lib/api.js';
import { el, show } from '../lib/dom.js';
import { bytes, counted, grouped } from '../lib/format.js';
import { card, columns, failure, figure, notice, table, tile, waiting } from '../lib/parts.js';

const RANKED_MAX = 10;

function time(micros) {
  const [size, unit] = [[1e6, 's'], [1e3, 'ms']].find(([size]) => micros >= size) ?? [1, 'µs'];
  return `${grouped((micros / size).toFixed(micros < 100 * size ? 1 : 0))} ${unit}`;
}

const count = (reads) => figure(Math.round(reads));

function rankings({ questions }) {
  if (questions.length === 0) {
    return el('.card', {}, notice('No questions yet', 'Each query that this server answers is recorded here, without its values.'));
  }
  const ranking = (title, key) => card(title, table(title, columns('Question', '#Reads', '#Mean time'),
    [...questions].sort((one, other) => other[key] - one[key]).slice(0, RANKED_MAX)
      .map((question) => [question.shape, count(question.count), time(question.mean_micros)])));
  return [ranking('Slowest questions', 'mean_micros'), ranking('Most frequent questions', 'count')];
}

function forecast({ current, proposed, event_bytes: events }) {
  const gain = proposed.query_micros ? current.query_micros / proposed.query_micros : 1;
  return el('.tiles', {},
    tile('Predicted speed', `${grouped(gain.toFixed(1))}×`, `${time(proposed.query_micros)} for these questions, and ${time(current.query_micros)} today`),
    tile('Predicted size', bytes(proposed.bytes), `${bytes(current.bytes)} today; the events take ${bytes(events)}`),
    tile('Update cost', proposed.update_cost.toFixed(1), `Entries written for each event, and ${current.update_cost.toFixed(1)} today`));
}

function nextStep({ nodes, hand_written: handWritten }) {
  const [added, dropped] = ['added', 'dropped'].map((change) => nodes.filter((node) => node.change === change).length);
  if (added + dropped === 0) return el('p', {}, 'The forest already suits these questions.');
  return el('p', {}, `This adds ${counted(added, 'node')} and drops ${dropped}. To switch, run `,
    el('code', {}, `cubeforest tune ${handWritten ? '--store DIR --apply --replace-forest' : '--server HOST:PORT --apply'}`), '.');
}

function proposed({ questions, proposal }) {
  if (!proposal) return el('.card', {}, notice('Nothing to tune for', 'No question that a forest can answer has been recorded yet.'));
  const nodes = [...proposal.nodes].sort((one, other) => other.reads - one.reads || other.bytes - one.bytes);
  return [
    forecast(proposal),
    el('.card', {}, nextStep(proposal)),
    card('Which nodes earn their space', table('Nodes', columns('Node', 'Proposal', '#Reads', '#Entries', '#Size'),
      nodes.map((node) => [node.path, el('span.change', { class: node.change }, node.change), count(node.reads), figure(node.entries), bytes(node.bytes)]))),
    card('Questions under the proposal', table('Estimates', columns('Question', 'Path', '#Predicted today', '#Predicted then'),
      questions.filter(({ estimate }) => estimate)
        .map(({ shape, estimate }) => [shape, estimate.path, time(estimate.current_micros), time(estimate.proposed_micros)]))),
  ];
}

export function tuning({ root, cube, signal }) {
  const [asked, proposal] = [el('.rankings', {}, el('.card', {}, waiting())), el('.stack')];
  const onclick = async () => {
    propose.disabled = true;
    show(proposal, el('.card', {}, waiting()));
    show(proposal, await get('proposal', signal).then(proposed, (error) => el('.card', {}, failure(error))));
    propose.disabled = false;
  };
  const propose = el('button.primary', { type: 'button', onclick, disabled: !cube.keep_events }, 'Propose a forest');
  root.append(el('h1', {}, 'Tuning'), asked,
    el('.row', {}, propose, el('span.muted', {}, cube.keep_events
      ? 'It reads the events, which may take seconds, and changes nothing.'
      : 'A forest is tuned from the events, so the cube needs keep_events.')),
    proposal);
  poll('workload', 2000, signal, (answer) => show(asked, rankings(answer)), (error) => show(asked, el('.card', {}, failure(error))));
}
