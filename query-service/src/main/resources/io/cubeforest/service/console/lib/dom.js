// All of the page is built here, from nodes. Nothing is ever parsed as HTML, so a member's name stays text.

/** Makes an element from 'tag.class.class', attributes (on… are listeners) and children; null and false are left out. */
export function el(spec, attributes, ...children) {
  const [tag, ...classes] = spec.split('.');
  return dress(document.createElement(tag || 'div'), classes, attributes, children);
}

export function svg(spec, attributes, ...children) {
  const [tag, ...classes] = spec.split('.');
  return dress(document.createElementNS('http://www.w3.org/2000/svg', tag), classes, attributes, children);
}

const given = (value) => value !== null && value !== undefined && value !== false;

function dress(node, classes, attributes, children) {
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes ?? {}).filter(([, value]) => given(value))) {
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (name === 'class') node.classList.add(value);
    else if (name === 'style') Object.entries(value).forEach(([key, text]) => node.style.setProperty(key, text));
    else node.setAttribute(name, value === true ? '' : value);
  }
  node.append(...children.flat(Infinity).filter(given));
  return node;
}

/**
 * Makes an element's children look like these. Nodes of the same kind and data-key stay, with their first listeners,
 * so a live update does not take away the focus, a selection, a scroll position or a click that is under way.
 */
export function show(parent, ...children) {
  patch(parent, children.flat(Infinity).filter(given).map((child) => (child instanceof Node ? child : new Text(child))));
}

const identity = (node) => `${node.nodeName} ${node.dataset?.key ?? ''}`;

function patch(parent, wanted) {
  const spare = new Map();
  for (const node of parent.childNodes) {
    if (!spare.has(identity(node))) spare.set(identity(node), []);
    spare.get(identity(node)).push(node);
  }
  const nodes = wanted.map((node) => adapt(spare.get(identity(node))?.shift(), node));
  [...spare.values()].flat().forEach((node) => node.remove());
  const focused = document.activeElement;
  let place = parent.firstChild;
  for (const node of nodes) {
    if (node === place) place = place.nextSibling;
    else parent.insertBefore(node, place);
  }
  if (focused !== document.activeElement && focused?.isConnected) focused.focus({ preventScroll: true });
}

function adapt(old, node) {
  if (!old || old === node) return node;
  if (old instanceof Text) {
    if (old.data !== node.data) old.data = node.data;
    return old;
  }
  old.getAttributeNames().filter((name) => !node.hasAttribute(name)).forEach((name) => old.removeAttribute(name));
  for (const { name, value } of node.attributes) {
    // The content security policy allows styles only through the object model.
    if (name === 'style') old.style.cssText = value;
    else if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patch(old, [...node.childNodes]);
  return old;
}
