// Builds elements. Strings become text nodes and nothing else, so merchants' text cannot become markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (name === "style") Object.assign(element.style, value); // the policy forbids style attributes
    else if (value !== null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  return put(element, children);
}

function put(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child !== null && child !== false));
  return element;
}

/** h("p.note", {title: "x"}, "text", child): the attributes are optional. */
function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  return fill(document.createElement(tag), { class: classes.join(" ") || null, ...attributes }, rest);
}

function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const number = new Intl.NumberFormat("en").format;
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const sum = (items, amount) => items.reduce((total, item) => total + amount(item), 0);
const distinct = (values) => [...new Set(values)].sort();
const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const width = (share) => ({ width: `${100 * share}%` });

/** Never rounds to all or nothing. */
function percent(share) {
  if (share === null) return "–";
  if (share > 0 && share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;
}

/** For our own sentences, in which backticks mark commands. */
const prose = (text) => text.split("`").map((part, place) => (place % 2 ? h("code", part) : part));

const tag = (tone, text) => h(`span.tag.${tone}`, text);
const notice = (text) => h("p.notice", prose(text));
const examples = (values) => h("span.examples", values.map((value) => h("bdi", value)));
const heading = (title, lead) => h("header.heading", h("h1", { tabindex: -1 }, title), h("p", lead));

function meter(share, tone) {
  const bar = h("span", { style: width(Math.max(0, Math.min(1, share))) });
  return h(`span.meter.${tone}`, { "aria-hidden": "true" }, bar);
}

function card(title, lead, ...body) {
  return h("section.card", h("header", h("h2", title), lead && h("p", lead)), body);
}

function figure(label, value, detail, href = null) {
  return h(href ? "a.figure" : "div.figure", { href }, h("span", label), h("strong", value), h("small", detail));
}

/** A row is a list of cells. At phone width rows stack, and each cell shows its column's name. */
function table(columns, rows) {
  const cell = (content, place) => h("td", { "data-label": columns[place] }, h("div", content));
  return h(
    "table",
    h("thead", h("tr", columns.map((name) => h("th", { scope: "col" }, name)))),
    h("tbody", rows.map((cells) => h("tr", cells.map(cell)))),
  );
}
