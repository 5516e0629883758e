// Talks to the server, and gives each key its action. The server keeps all state but the filter.

const SETTLED = { approve: "Approved", discard: "Discarded", merge: "Merged" };
const FORMATS = {
  catalog: "Rows for my catalog file", shopify: "Shopify", woocommerce: "WooCommerce", akeneo: "Akeneo",
  xlsx: "A workbook of all products",
};
const [main, dialog] = ["main", "dialog"].map((name) => document.querySelector(name));
const [message, body] = [h("p", { role: "alert" }), h("div")];
const filter = { show: "open", doubt: "", category: "", merchant: "", at: 0 };
let choices, shown, filters, view = "Queue", work = Promise.resolve();

async function post(route, request = {}) {
  const headers = { "X-Token": location.hash.slice(1) };
  const response = await fetch(`/${route}`, { method: "POST", headers, body: JSON.stringify({ filter, ...request }) });
  if (!response.ok) throw new Error((await response.json()).message);
  return response;
}

/** Steps run in the order of their keys, so quick typing never judges a product twice. */
function inTurn(step) {
  const failed = (error) => void put(message, `Not done: ${error.message}`);
  return (work = work.then(() => put(message)).then(step).then(() => true, failed));
}

async function change(route, request) {
  const before = shown?.current?.product.id;
  shown = await (await post(route, request)).json();
  filter.at = shown.at;
  const { open, ready, ...given } = shown.counts;
  put(document.querySelector(".counts"), h("b", `${number(open)} to review`), ` · ${number(ready)} ready`,
    Object.entries(SETTLED).map(([action, name]) => ` · ${number(given[action] ?? 0)} ${name.toLowerCase()}`),
    shown.pending > 0 && h("b", ` · ${number(shown.pending)} to apply`));
  if (view !== "Queue") return;
  const go = (at) => inTurn(() => moveTo(at));
  put(body, shown.current
    ? h("div.split", queueList(shown, choices.doubts, go), queueDetail(shown.current, actions))
    : h("p.card.empty", "Nothing is left here. Press x to export."));
  if (before !== shown.current?.product.id) scrollTo(0, 0);
}

const moveTo = (at) => change("screen", { filter: { ...filter, at: Math.max(at, 0) } });
const judge = (row) => shown.current && change("decide", { rows: [{ product_id: shown.current.product.id, ...row }] });
const later = (row) => inTurn(() => judge(row));

/** Gives the fields' values, or null after Escape. */
function ask(question, fields, button) {
  const keydown = (event) => event.key === "Enter" && (event.preventDefault(), dialog.close("yes"));
  put(dialog, h("form", { method: "dialog", keydown }, h("h2", question), fields, h("button.primary", { value: "yes" }, button)));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => dialog.addEventListener("close", () => {
    document.activeElement.blur();
    answer(dialog.returnValue ? fields.map((field) => field.value.trim()) : null);
  }, { once: true }));
}

const selectOf = (label, pairs, chosen) =>
  h("select", { "aria-label": label }, pairs.map(([value, name]) => h("option", { value, selected: value === chosen }, name)));
const same = (names) => names.map((name) => [name, name]);

async function applyVerdicts() {
  put(message, "Running again with your verdicts…");
  await change("apply");
  put(message, "Your verdicts are applied.");
}

const actions = {
  pin: (attribute, value) => later({ action: "pin", catalog_attribute: attribute, value }),
  retitle() {
    const title = main.querySelector(".detail h2");
    if (title) editInPlace(title, "Title", title.textContent, (value) => value && later({ action: "retitle", value }));
  },
  async merge() {
    const known = shown.current?.duplicates[0]?.id;
    const [id] = known ? [known] : await ask("Merge into which product?", [h("input", { "aria-label": "Its id" })], "Merge") ?? [];
    if (id) await judge({ action: "merge", other_product_id: id });
  },
  async recategorise() {
    const [category] = await ask("Category", [selectOf("Category", same(choices.categories), shown.current?.category)], "Set") ?? [];
    if (category) await judge({ action: "recategorise", category });
  },
  async addValue() {
    const fields = [selectOf("Attribute", same(shown.current?.attributes ?? [])), h("input", { "aria-label": "Value" })];
    const [attribute, value] = await ask("Add a value", fields, "Add") ?? [];
    if (attribute && value) await judge({ action: "pin", catalog_attribute: attribute, value });
  },
  async settle(action) {
    const question = `${sentence(action)} all ${counted(shown.total, "product")} of this list?`;
    if (shown.total && await ask(question, [], sentence(action))) await change("settle", { action });
  },
  async export() {
    const [format] = await ask("Export the ready products", [selectOf("Format", Object.entries(FORMATS))], "Download") ?? [];
    if (!format) return;
    if (shown.pending) await applyVerdicts();
    const response = await post("export", { format });
    const url = URL.createObjectURL(await response.blob());
    h("a", { href: url, download: response.headers.get("X-File-Name") }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  },
};

const ANYWHERE = "upx";
const KEYS = [
  ["a", "Approve", () => judge({ action: "approve" })],
  ["d", "Discard", () => judge({ action: "discard" })],
  ["m", "Merge", actions.merge],
  ["t", "Title", actions.retitle],
  ["e", "Edit values", () => main.querySelector("button.edit")?.focus()],
  ["n", "New value", actions.addValue],
  ["c", "Category", actions.recategorise],
  ["j", "Next", () => moveTo(filter.at + 1)],
  ["k", "Back", () => moveTo(filter.at - 1)],
  ["f", "Filter", () => filters.querySelectorAll("select")[1].focus()],
  ["u", "Undo", () => change("undo").then(() => view !== "Queue" && show(view))],
  ["p", "Apply", applyVerdicts],
  ["x", "Export", actions.export],
];

function press(key) {
  const [, , action] = KEYS.find(([own]) => own === key) ?? [];
  if (action && (view === "Queue" || ANYWHERE.includes(key))) return inTurn(action);
  if (view !== "Queue") return null;
  if (key === "A" || key === "D") return inTurn(() => actions.settle(key === "A" ? "approve" : "discard"));
  return /^[1-9]$/.test(key) && inTurn(() => {
    const value = shown.current && suggestionsOf(shown.current)[key - 1];
    return value && judge({ action: "pin", catalog_attribute: value.attribute, value: value.suggested });
  });
}

function queueFilters() {
  const field = (label, name, pairs) => {
    const select = selectOf(label, pairs);
    select.addEventListener("change", () => inTurn(() => {
      filter[name] = select.value;
      return moveTo(0);
    }));
    return h("label", h("span", label), select);
  };
  const all = (pairs) => [["", "All"], ...pairs];
  return h("div.filters",
    field("Show", "show", [["open", "To review"], ["ready", "Ready"], ["settled", "Settled"]]),
    field("Doubt", "doubt", all(Object.entries(choices.doubts).map(([kind, name]) => [kind, sentence(name)]))),
    field("Category", "category", all(same(choices.categories))),
    field("Merchant", "merchant", all(same(choices.merchants))),
    h("span.buttons", [["A", "Approve all"], ["D", "Discard all"]].map(keyButton)));
}

const keyButton = ([key, name]) => h("button", { click: () => press(key) }, h("kbd", key), name);

const VIEWS = {
  Queue: () => change("screen").then(() => [filters, body]),
  "Offers not placed": async () => unplacedView(await (await post("unplaced")).json()),
  "Columns not mapped": async () => unmappedView(await (await post("unmapped")).json(), (rows) => inTurn(() => change("decide", { rows }))),
};

async function show(name) {
  view = name;
  put(main, await VIEWS[name]());
  for (const tab of document.querySelectorAll("nav button")) tab.ariaCurrent = tab.textContent === name ? "page" : null;
}

addEventListener("keydown", (event) => {
  // A held key must not judge the products that follow.
  if (event.ctrlKey || event.metaKey || event.altKey || dialog.open || (event.repeat && !"jk".includes(event.key))) return;
  if (event.target.matches("input, select")) {
    if (event.key === "Escape") event.target.blur();
  } else if (press(event.key)) {
    event.preventDefault();
  }
});

put(document.querySelector(".keys"), message, KEYS.map(keyButton));
put(document.querySelector("nav"), Object.keys(VIEWS).map((name) => h("button", { click: () => inTurn(() => show(name)) }, name)));
inTurn(async () => {
  choices = await (await post("choices")).json();
  filters = queueFilters();
  await show("Queue");
});
