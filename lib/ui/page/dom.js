// Builds and updates the page. Strings only ever become text nodes and attribute values, never markup.

/** `tag` may have classes, as in "div.lane.late". Attributes and children that are missing are left out. */
export function element(tag, attributes, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = name === "svg" || name === "path"
    ? document.createElementNS("http://www.w3.org/2000/svg", name)
    : document.createElement(name);
  node.classList.add(...classes.filter(Boolean));
  for (const [attribute, value] of Object.entries(attributes)) {
    if (value !== undefined) setAttribute(node, attribute, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

/** Changes `shown` to look like `wanted`. What stays the same keeps its selection, tooltip and transition. */
export function update(shown, wanted) {
  if (shown.nodeName !== wanted.nodeName) return shown.replaceWith(wanted);
  if (shown.nodeType === Node.TEXT_NODE) {
    if (shown.data !== wanted.data) shown.data = wanted.data;
    return;
  }
  for (const name of shown.getAttributeNames()) if (!wanted.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) setAttribute(shown, name, value);
  }
  const [olds, news] = [[...shown.childNodes], [...wanted.childNodes]];
  news.forEach((child, index) => olds[index] ? update(olds[index], child) : shown.append(child));
  for (const child of olds.slice(news.length)) child.remove();
}

/** The page's security policy allows styles through the object model only. */
function setAttribute(node, name, value) {
  if (name === "style") node.style.cssText = value;
  else node.setAttribute(name, value);
}

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** An input's name, in the colour that it has all over the page. */
export function inputName({ name }, index) {
  return element(`b.name.${colourOf(index)}`, { title: name }, name === "-" ? "stdin" : name);
}

export function colourOf(index) {
  return `input-${index % 4}`;
}
