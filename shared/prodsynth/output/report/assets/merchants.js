// Merchants: what became of their rows, their problems, and the attributes that the catalog lacks.

const STATUSES = {
  synthesized: "in new products",
  matched: "in the catalog",
  held: "held",
  rejected: "rejected",
  waiting: "waiting",
  withdrawn: "withdrawn",
};
const SOURCES = { feed: "Feed", offer: "Offer", page: "Page" };

function merchantsView({ merchants, gaps, totals }) {
  const list = pagedList({ size: 10, noun: "merchant", draw: (page) => page.map(merchantEntry) });
  const troubled = (source) => (merchant) => merchant.problems.some((problem) => problem.source === source);
  const filters = filterBar({
    items: merchants,
    hint: "Merchant or problem",
    nameOf: (merchant) => merchant.name,
    textOf: (merchant) => [merchant.name, ...merchant.problems.map((problem) => problem.cause)],
    filters: [
      choice("Show", [
        ["All", () => true],
        ...Object.keys(SOURCES).map((source) => [`With ${source} problems`, troubled(source)]),
      ]),
    ],
    show: list.show,
  });
  const gapRow = (gap) => [h("b", h("bdi", gap.name)), gap.category, number(gap.merchants), number(gap.offers),
    examples(gap.examples)];
  const draw = (page) => table(["Attribute", "Category", "Merchants", "Offers", "Examples"], page.map(gapRow));
  const element = h(
    "div",
    heading("Merchants", "What became of each merchant's rows, and what to ask for."),
    leftOut(merchants.length, totals.merchants, "merchant", "the largest. A run's offers.jsonl has every row."),
    filters,
    h("div.card", list.element),
    card("Attributes that the catalog lacks",
      "The commonest names that merchants state and that correspond to nothing in the category's schema.",
      h("div.gaps", pagedList({ size: 10, noun: "attribute", draw, items: gaps }).element)),
  );
  return { element };
}

function merchantEntry(merchant) {
  const statuses = Object.keys(STATUSES).filter((status) => merchant.statuses[status]);
  const part = (status) => h(`span.${status}`, { style: width(merchant.statuses[status] / merchant.rows) });
  const key = (status) => h("li", h(`i.${status}`), `${number(merchant.statuses[status])} ${STATUSES[status]}`);
  return h(
    "section.merchant",
    h("div",
      h("h2", h("bdi", merchant.name || "Merchant unknown"), " ", h("small", counted(merchant.rows, "row"))),
      h("div.bar", { "aria-hidden": "true" }, statuses.map(part)),
      h("ul.legend", statuses.map(key))),
    h("div",
      merchant.problems.length ? h("ul.problems", merchant.problems.map(problemEntry)) : h("p", tag("good", "No problems")),
      merchant.gap_count > 0 && merchantGaps(merchant)),
  );
}

function problemEntry({ source, cause, count, advice, example }) {
  return h(
    "li",
    tag(source === "feed" ? "bad" : "doubt", SOURCES[source]),
    h("div",
      h("b", counted(count, source === "feed" ? "row" : "offer")), ": ", h("bdi", cause),
      h("small.line", prose(advice)),
      example !== "" && h("small.line", "For example: ", h("bdi", example))),
  );
}

function merchantGaps({ gaps, gap_count: total }) {
  const row = (gap) => [[h("bdi", gap.name), h("small.line", gap.category)], number(gap.offers), examples(gap.examples)];
  const cut = gaps.length < total ? `: the top ${gaps.length}` : "";
  return h(
    "details",
    h("summary", `${counted(total, "common attribute")} that the catalog lacks${cut}`),
    table(["Attribute", "Offers", "Examples"], gaps.map(row)),
  );
}
