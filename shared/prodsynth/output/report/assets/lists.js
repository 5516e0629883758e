// Long lists: a page at a time, under a search box and filters.

function pagedList({ size, noun, draw, items = [] }) {
  let start = 0;
  const body = h("div");
  const status = h("span", { role: "status" });
  const previous = h("button", { click: () => turn(-size) }, "Previous");
  const next = h("button", { click: () => turn(size) }, "Next");
  const buttons = h("span.buttons", previous, next);
  const element = h("div.paged", body, h("footer.pager", status, buttons));
  const exists = (place) => place >= 0 && place < items.length;

  function turn(step) {
    if (!exists(start + step)) return;
    start += step;
    redraw();
    if (element.getBoundingClientRect().top < 0) element.scrollIntoView();
  }

  function redraw() {
    const page = items.slice(start, start + size);
    put(body, page.length ? draw(page) : h("p.empty", `No ${noun}s to show.`));
    const range = items.length > size ? `${number(start + 1)}–${number(start + page.length)} of ` : "";
    put(status, range + counted(items.length, noun));
    buttons.hidden = items.length <= size;
    // Not `disabled`, which would drop the keyboard's focus.
    previous.ariaDisabled = !exists(start - size);
    next.ariaDisabled = !exists(start + size);
  }

  function show(chosen) {
    [items, start] = [chosen, 0];
    redraw();
  }

  redraw();
  return { element, show };
}

/** Options are [label, test] pairs. */
function choice(label, options) {
  const select = h("select", { "aria-label": label }, options.map(([name]) => h("option", name)));
  return { element: h("label", h("span", label), select), chosen: () => options[select.selectedIndex][1] };
}

function choiceOf(label, values, has) {
  const options = distinct(values).map((value) => [value, (item) => has(item, value)]);
  return choice(label, [["All", () => true], ...options]);
}

/** Calls `show` with the items that hold every word searched for and pass every filter; by name first. */
function filterBar({ items, hint, nameOf, textOf, filters, order = null, show }) {
  const search = h("input", { type: "search", placeholder: hint, "aria-label": "Search", autocomplete: "off" });
  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const texts = new Map();
  const text = (item) => texts.get(item) ?? texts.set(item, folded(textOf(item).join(" "))).get(item);

  function update() {
    const words = folded(search.value).split(/\s+/).filter(Boolean);
    const holdsWords = (within) => words.every((word) => within.includes(word));
    const tests = [...filters.map((filter) => filter.chosen()), (item) => !words.length || holdsWords(text(item))];
    const found = items.filter((item) => tests.every((test) => test(item)));
    if (order) found.sort(order.chosen());
    const named = new Set(words.length ? found.filter((item) => holdsWords(folded(nameOf(item)))) : []);
    show([...named, ...found.filter((item) => !named.has(item))]);
  }

  update();
  const controls = [h("label.search", h("span", "Search"), search), filters.map((filter) => filter.element)];
  return h("div.filters", { role: "search", input: update }, controls, order && order.element);
}

function leftOut(shown, total, noun, rest) {
  return shown < total && notice(`This page holds ${number(shown)} of ${counted(total, noun)}: ${rest}`);
}
