import { watch } from '../lib/api.js';
import { memberOf } from './panels.js';
import { COLUMNS_MAX, layout, statements } from './statements.js';

const CHURN_MILLIS = 500;

/**
 * Keeps a state's results coming until the signal. Some statements depend on the results of others: the grain on the
 * span of time, and the pivot's cells on its rows and columns. When those change, the watch starts again.
 */
export function follow(cube, state, signal, onResults, onError) {
  const membersOf = (answer) => answer.rows.map(([value]) => memberOf(value));
  let crossable = true;

  function start(shape, cells) {
    const stale = new AbortController();
    const named = statements(cube, state, shape, cells);
    const restart = (...args) => {
      stale.abort();
      setTimeout(() => start(...args), cells ? CHURN_MILLIS : 0);
    };
    watch(Object.values(named), AbortSignal.any([signal, stale.signal]), (answers) => {
      const results = Object.fromEntries(Object.keys(named).map((name, i) => [name, answers[i]]));
      const span = results.span?.rows?.[0].map(memberOf);
      const fitting = layout(cube, state, span?.[0] ? span : null);
      // A forest that cannot cross the split with time still has the plain table.
      crossable &&= !results.cells?.error && !results.columns?.error;
      if (state.across === undefined && !crossable) fitting.across = null;
      if (fitting.grain !== shape.grain || fitting.across !== shape.across) {
        restart(fitting, null);
        return;
      }
      onResults({ shape, results, cells, span });
      if (results.rows.rows?.length && results.columns?.rows?.length) {
        const wanted = { rows: membersOf(results.rows), columns: membersOf(results.columns) };
        const lacks = (key, max) => wanted[key].slice(0, max).some((value) => !cells?.[key].includes(value));
        if (lacks('rows', state.rows) || lacks('columns', COLUMNS_MAX)) restart(shape, wanted);
      }
    }, onError);
  }

  start(layout(cube, state, null), null);
}
