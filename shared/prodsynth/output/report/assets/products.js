// Products: a list to search, and the chosen product with its evidence.

const LOW_CONFIDENCE = 0.7;
const STATEMENTS_SHOWN = 6;
const OFFERS_IN_COLUMNS = 5;

const disputes = (product) => product.values.filter((value) => value.disagree).length;
const weakest = (product) => Math.min(1, ...product.values.map((value) => value.confidence ?? 1));
const valueCount = (product) => product.values.filter((value) => value.value !== null).length;
const readyTag = (product) => (product.ready ? tag("good", "Ready") : tag("doubt", "To review"));

function productsView({ products, totals, doubt_names: doubtNames }) {
  const detail = h("article.card.detail");
  const list = pagedList({ size: 10, noun: "product", draw: (page) => h("ul.picks", page.map(pick)) });
  const element = h("div.products");
  const missing = notice("This report has no product with the id in the address.");
  let current = null;

  function pick(product) {
    const attributes = { href: `#products/${encodeURIComponent(product.id)}`, "data-id": product.id };
    const facts = `${counted(product.offer_count, "offer")} · ${counted(valueCount(product), "value")}`;
    // A filter may have chosen another product while the address stayed, and then no hashchange follows.
    const click = () => location.hash === attributes.href && open(product.id).focus();
    return h("li", h("a", { ...attributes, click, "aria-current": product === current && "true" },
      h("bdi", product.title || product.id),
      h("span", h("small", facts), readyTag(product))));
  }

  function select(product) {
    current = product;
    detail.hidden = !product;
    put(detail, product ? productDetail(product) : null);
    for (const link of list.element.querySelectorAll("a")) link.ariaCurrent = link.dataset.id === product?.id || null;
  }

  /** At phone width the page shows the list or a product, not both. */
  function open(id) {
    const product = products.find((candidate) => candidate.id === id);
    element.classList.toggle("opened", Boolean(product));
    missing.hidden = !id || Boolean(product);
    if (!product) return list.element.querySelector("[aria-current]");
    select(product);
    return detail.querySelector("h2");
  }

  function show(found) {
    list.show(found);
    select(found[0]);
  }

  put(
    element,
    heading("Products", "Each value beside what the merchants wrote."),
    leftOut(products.length, totals.products, "product",
      "those with the most offers. All are in products.jsonl, or from a stack in `prodsynth export`."),
    missing,
    productFilters(products, doubtNames, show),
    h("div.split", h("div.card.list", list.element), detail),
  );
  return { element, open };
}

function productFilters(products, doubtNames, show) {
  const merchantsOf = (product) => product.offers.map((offer) => offer.merchant);
  return filterBar({
    items: products,
    hint: "Title, value, id or key",
    nameOf: (product) => product.title,
    textOf: (product) => [
      product.id,
      product.title,
      ...product.values.map((value) => value.value),
      ...product.offers.flatMap((offer) => [offer.id, offer.key, offer.title]),
    ],
    filters: [
      choiceOf("Category", products.map((product) => product.category), (product, name) => product.category === name),
      choiceOf("Merchant", products.flatMap(merchantsOf), (product, name) => merchantsOf(product).includes(name)),
      choice("Readiness", [
        ["All", () => true],
        ["Ready", (product) => product.ready],
        ["To review", (product) => !product.ready],
        ...Object.entries(doubtNames).map(([kind, name]) => [
          sentence(name), (product) => product.doubts.some((doubt) => doubt.kind === kind),
        ]),
      ]),
      choice("Show", [
        ["All", () => true],
        ["With disagreements", (product) => disputes(product) > 0],
        [`A value under ${percent(LOW_CONFIDENCE)}`, (product) => weakest(product) < LOW_CONFIDENCE],
        ["From one merchant", (product) => product.merchant_count === 1],
        ["From several merchants", (product) => product.merchant_count > 1],
      ]),
    ],
    order: choice("Order", [
      ["Most offers", (one, other) => other.offer_count - one.offer_count],
      ["Most disputed", (one, other) => disputes(other) - disputes(one)],
      ["Least confident", (one, other) => weakest(one) - weakest(other)],
    ]),
    show,
  });
}

function productDetail(product) {
  const sources = `${counted(product.offer_count, "offer")} from ${counted(product.merchant_count, "merchant")}`;
  const draw = (page) => table(["Merchant", "Offer", "Joined by"], page.map(offerRow));
  const drawValues = (page) => page.map((value) => valueRow(value, product));
  return [
    h("header",
      h("a.back", { href: "#products" }, "← All products"),
      h("h2", { tabindex: -1 }, h("bdi", product.title || product.id)),
      h("p", readyTag(product), tag("plain", product.category), h("span", sources), h("code", product.id))),
    product.doubts.map((doubt) => h("p.notice", doubt.detail)),
    leftOut(product.offers.length, product.offer_count, "offer", "products.jsonl and `prodsynth explain` have the rest."),
    h("div.columns", { "aria-hidden": "true" }, h("span", "Value and confidence"), h("span", "As the merchants wrote it")),
    pagedList({ size: 15, noun: "value", draw: drawValues, items: product.values }).element,
    h("h3", "Offers"),
    h("div.offers", pagedList({ size: 10, noun: "offer", draw, items: product.offers }).element),
  ];
}

function offerLink(offer) {
  const title = h("bdi", offer.title || "No title");
  return offer.link ? h("a", { href: offer.link, target: "_blank", rel: "noopener noreferrer" }, title) : title;
}

function offerRow(offer) {
  return [
    h("bdi", offer.merchant),
    [
      offerLink(offer),
      h("small.line", h("bdi", offer.id), offer.price && ` · ${offer.price}`),
    ],
    h("code", offer.key),
  ];
}

function valueRow(value, product) {
  const tone = value.confidence < LOW_CONFIDENCE ? "doubt" : "good";
  const confidence = value.confidence !== null && [meter(value.confidence, tone), h("small", percent(value.confidence))];
  const summary = h(
    "div.verdict",
    h("h3", value.attribute),
    value.value !== null ? h("strong", h("bdi", value.value))
      : h("span.muted", value.suggested ? ["Suggested: ", h("bdi", value.suggested)] : "Left out"),
    h("span.confidence", value.pinned ? tag("good", "Pinned") : confidence),
    value.disagree > 0 && h("small.wrong", `${number(value.disagree)} of ${number(value.agree + value.disagree)} differ`),
  );
  const few = product.offers.length <= OFFERS_IN_COLUMNS;
  return h("section.value", summary, few ? statementColumns(value, product) : statementList(grouped(value, product)));
}

/** Each offer keeps its column from row to row. */
function statementColumns(value, product) {
  const cells = product.offers.map(({ merchant, id }, place) => {
    const [, name, text, read, agrees] = value.statements.find(([from]) => from === place) ?? [];
    if (name === undefined) return h("li.silent", { "aria-hidden": "true" });
    return statement({ merchant, name, text, read, agrees, ids: [id] });
  });
  return h("ul.statements.aligned", cells);
}

/** One entry for each wording of each merchant, the commonest first. */
function grouped(value, product) {
  const groups = new Map();
  for (const [place, name, text, read, agrees] of value.statements) {
    const { merchant, id } = product.offers[place];
    const key = JSON.stringify([merchant, name, text, read]);
    if (!groups.has(key)) groups.set(key, { merchant, name, text, read, agrees, ids: [] });
    groups.get(key).ids.push(id);
  }
  return [...groups.values()].sort((one, other) => other.ids.length - one.ids.length);
}

/** The short list makes room for both sides. */
function statementList(statements) {
  const [agreeing, differing] = [true, false].map((side) => statements.filter(({ agrees }) => agrees === side));
  const list = h("ul.statements");
  const draw = (some) => put(list, some.map(statement));
  if (statements.length <= STATEMENTS_SHOWN) return draw([...agreeing, ...differing]);
  const first = agreeing.slice(0, Math.max(STATEMENTS_SHOWN / 2, STATEMENTS_SHOWN - differing.length));
  const few = [...first, ...differing].slice(0, STATEMENTS_SHOWN);
  const more = h("button.quiet", { click: () => expand(more.ariaExpanded !== "true") });

  function expand(all) {
    draw(all ? [...agreeing, ...differing] : few);
    more.ariaExpanded = all;
    put(more, all ? "Show fewer" : `Show all ${number(statements.length)} wordings`);
  }

  expand(false);
  return h("div", list, more);
}

function statement({ merchant, name, text, read, agrees, ids }) {
  const letters = (words) => words.toLowerCase().replace(/[\s,;/]/g, "");
  return h(
    agrees ? "li" : "li.differs",
    { title: `${ids.length === 1 ? "Offer" : "Offers"} ${ids.slice(0, 10).join(", ")}${ids.length > 10 ? ", …" : ""}` },
    h("small.who", h("bdi", merchant), ids.length > 1 && h("span", `×${number(ids.length)}`)),
    h("bdi.name", name),
    h("bdi.text", text),
    !agrees && h("small.wrong", "≠ differs", letters(read) !== letters(text) && [": read as ", h("bdi", read)]),
  );
}
