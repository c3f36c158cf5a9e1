// Pages describe themselves with h(), and render() changes only what differs, so focus and typing survive
// each tick. Text only ever becomes a text node: nothing here can turn a name or a note into markup.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked"]);
const drawn = new WeakMap();

/** h("button.primary", {onclick}, "Text"). An element whose `key` changes is made anew. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const hasAttributes = rest[0]?.constructor === Object && !rest[0].tag;
  const { key, class: more, ...attributes } = hasAttributes ? rest.shift() : {};
  attributes.class = [classes, more].flat().filter(Boolean).join(" ") || null;
  return { tag, key, attributes, children: rest };
}

export function render(parent, ...content) {
  // Nothing (null or false) still holds its place, so that its neighbours are not rebuilt when it appears.
  const wanted = content.flat(Infinity).map((item) => (item?.tag ? item : asText(item)));
  const before = drawn.get(parent);
  if (!before) parent.replaceChildren();
  wanted.forEach((item, index) => update(parent, parent.childNodes[index], before?.[index], item));
  for (let index = (before?.length ?? 0) - 1; index >= wanted.length; index--)
    parent.childNodes[index].remove();
  drawn.set(parent, wanted);
}

function asText(item) {
  return item === null || item === undefined || item === false ? "" : String(item);
}

function update(parent, node, old, item) {
  const reusable = node && old.tag === item.tag && old.key === item.key;
  const target = reusable ? node : create(parent, item);
  if (item.tag) {
    if (item.children.length || drawn.has(target)) render(target, item.children);
    setAttributes(target, reusable ? old.attributes : {}, item.attributes);
  } else if (target.textContent !== item) {
    target.textContent = item;
  }
  if (!node) parent.append(target);
  else if (!reusable) node.replaceWith(target);
}

function create(parent, item) {
  if (!item.tag) return document.createTextNode("");
  const isDrawing = item.tag === "svg" || parent.namespaceURI === SVG;
  return isDrawing ? document.createElementNS(SVG, item.tag) : document.createElement(item.tag);
}

function setAttributes(element, old, attributes) {
  for (const name of Object.keys({ ...old, ...attributes })) {
    const value = attributes[name] ?? null;
    if (value === (old[name] ?? null)) continue;
    if (name.startsWith("on") || PROPERTIES.has(name)) element[name] = value;
    else if (value === null || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
    else element.setAttribute(name, value);
  }
}
