// The view lives after the # of the address, which browsers send to no server.

export function current() {
  const [, view, search] = /^#?\/?(\w*)\??(.*)$/s.exec(location.hash);
  return { view: view || 'explore', params: new URLSearchParams(search) };
}

export function address(view, params) {
  const search = String(new URLSearchParams(params)).replace(/%3A/g, ':');
  return `#/${view}${search && '?'}${search}`;
}
