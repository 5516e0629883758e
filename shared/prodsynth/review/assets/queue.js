// The queue: one product on the screen, with its doubts, its likely duplicate and the merchants' words.

const TITLES_SHOWN = 5;
const DIFFERENCES_SHOWN = 8;

const folded = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}+]/gu, "");
const valueOf = (value, verdict) => (Object.hasOwn(verdict.pins ?? {}, value.attribute) ? verdict.pins[value.attribute] : value.value);

function queueList({ page, start, at, total }, doubtNames, go) {
  const pick = (item, place) => h("li", h("a", { click: () => go(start + place), "aria-current": start + place === at && "true" },
    h("bdi", item.title), h("small", sentence(doubtNames[item.doubts[0]] ?? "ready"))));
  return h("div.card.list", h("ul.picks", page.map(pick)), h("footer.pager", `${number(at + 1)} of ${number(total)}`));
}

/** Suggestions come first, as the keys 1 to 9 accept them. */
function suggestionsOf({ product, verdict }) {
  return product.values.filter((value) => value.suggested && !valueOf(value, verdict)).slice(0, 9);
}

function queueDetail(current, actions) {
  const { product, verdict, settled, category, duplicates } = current;
  const title = verdict.title || product.title;
  const suggestions = suggestionsOf(current);
  const stated = product.values.filter((value) => !suggestions.includes(value));
  const titles = [...new Map(product.offers.map((offer) => [offer.title, offer])).values()];
  return h("article.card.detail",
    h("header",
      h("h2", { click: actions.retitle }, h("bdi", title)),
      h("p", settled ? tag("good", SETTLED[settled]) : readyTag(product), tag("plain", category),
        h("span", `${counted(product.offer_count, "offer")} from ${counted(product.merchant_count, "merchant")}`),
        h("code", product.id))),
    product.doubts.map((doubt) => h("p.notice", doubt.detail)),
    duplicates.slice(0, 1).map((other) => sideBySide(title, current, other)),
    h("ul.titles", titles.slice(0, TITLES_SHOWN).map((offer) => h("li", h("small", h("bdi", offer.merchant)), offerLink(offer)))),
    [...suggestions, ...stated].map((value) => editableValue(value, current, suggestions.indexOf(value), actions)));
}

function sideBySide(title, { product, verdict }, other) {
  const marked = (text, against) => {
    const theirs = new Set(against.split(/\s+/).map(folded));
    return h("bdi", text.split(/(\s+)/).map((word) => (!folded(word) || theirs.has(folded(word)) ? word : h("mark", word))));
  };
  const pairs = product.values.map((value) => [value.attribute, valueOf(value, verdict), other.attributes[value.attribute]])
    .filter(([, ours, theirs]) => ours && typeof theirs === "string");
  const differing = pairs.filter(([name]) => other.differing.includes(name));
  const row = ([name, ours, theirs]) => [name, marked(ours, theirs), marked(theirs, ours)];
  const heads = [`${differing.length} of ${counted(pairs.length, "shared value")} differ`, "This product",
    `${other.in_catalog ? "In the catalog" : "New product"} ${other.id}`];
  const rest = [...differing.slice(DIFFERENCES_SHOWN), ...pairs.filter((pair) => !differing.includes(pair))];
  return h("div.beside", table(heads, [["Title", title, other.title], ...differing.slice(0, DIFFERENCES_SHOWN)].map(row)),
    rest.length > 0 && h("details", h("summary", "The other values"), table(["", "", ""], rest.map((pair) => (differing.includes(pair) ? row(pair) : pair)))));
}

function editableValue(value, { product, verdict }, suggestion, actions) {
  const now = valueOf(value, verdict);
  const row = valueRow({ ...value, value: now || null, pinned: value.pinned || now !== value.value }, product);
  const pin = (text) => actions.pin(value.attribute, text);
  const edit = () => editInPlace(row.querySelector(".verdict > :nth-child(2)"), value.attribute, now || value.suggested || "", pin);
  row.querySelector(".confidence").append(h("span.buttons",
    suggestion >= 0 && h("button", { click: () => pin(value.suggested) }, h("kbd", String(suggestion + 1)), "Accept"),
    h("button.edit", { click: edit, "aria-label": `Edit ${value.attribute}` }, "Edit")));
  return row;
}

/** Enter saves, and Escape or leaving the field puts the text back. */
function editInPlace(element, label, text, save) {
  const input = h("input", { "aria-label": label, value: text, dir: "auto", blur: () => input.replaceWith(element) });
  input.addEventListener("keydown", (event) => {
    if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
    event.stopPropagation();
    input.blur();
    if (event.key === "Enter") save(input.value.trim());
  });
  element.replaceWith(input);
  input.focus();
  input.select();
}
