// The overview's second half, when the report comes from `prodsynth evaluate`.

const READY_RATES = {
  precision: "Ready precision", duplicates: "Duplicates", mixed: "Mixed", recall: "Ready recall", titles: "Title words",
};
const RATES = {
  attribute_precision: "Attribute precision",
  product_precision: "Product precision",
  attribute_recall: "Attribute recall",
  cluster_precision: "Cluster precision",
  cluster_recall: "Cluster recall",
};

function evaluationCards(evaluation) {
  const { overall } = evaluation;
  const lead =
    `${counted(overall.products, "product")} of your catalog were hidden and made again from ` +
    `${counted(overall.offers, "offer")}; ${number(overall.found.part)} came back. Ranges are 95% intervals.` +
    (evaluation.min_confidence > 0 ? ` Measured with a minimum confidence of ${evaluation.min_confidence}.` : "");
  const notes = evaluation.notes.length > 0 && h("ul.notes", evaluation.notes.map((note) => h("li", note)));
  return [
    card("How good is it?", lead, h("div.figures.plain", rateFigures(overall, RATES)), notes),
    evaluation.ready && card("Can the ready products be published?", "Of those that have a linked offer.",
      h("div.figures.plain", rateFigures(evaluation.ready, READY_RATES))),
    curveCard(evaluation),
    breakdownCard("By number of offers", "Offers", evaluation.by_offers),
    breakdownCard("By category", "Category", evaluation.by_category),
    attributesCard(evaluation.by_attribute),
  ];
}

function rateFigures(rates, labels) {
  return Object.entries(labels).map(([name, label]) => {
    const rate = rates[name];
    return figure(label, percent(rate.value), rate.whole ? [interval(rate), h("br"), sample(rate)] : "nothing to judge");
  });
}

function curveCard({ curve, suggestion }) {
  const points = curve.filter((point) => point.precision.whole && point.coverage.whole);
  if (!points.length) return null;
  const rows = points.map((p) => [String(p.min_confidence), ratePlot(p.precision), ratePlot(p.coverage)]);
  return card(
    "Precision against coverage",
    "Attribute precision as the minimum confidence rises. A higher minimum keeps fewer values.",
    h("div.curve-layout", curvePlot(points, suggestion), h("div.suggestion", suggestionText(suggestion))),
    h("details", h("summary", "The plot as a table"), table(["Minimum confidence", "Precision", "Coverage"], rows)),
  );
}

function suggestionText({ wanted_precision: wanted, point, assured }) {
  const goal = `${Number((100 * wanted).toFixed(2))}% precision`;
  if (!point) return [h("h3", `No minimum reaches ${goal}`), h("p", "Review the doubtful correspondences first.")];
  const [value, low, high] = ["value", "low", "high"].map((end) => `${(100 * point.precision[end]).toFixed(1)}%`);
  return [
    h("h3", `For ${goal}`),
    h("code", `--min-confidence ${point.min_confidence}`),
    h("p", `Precision is then ${value} (${low} to ${high}), and `,
      `${percent(point.coverage.value)} of the values are kept.`),
    !assured && h("p.muted", "The interval reaches below the goal, so this sample does not assure it."),
  ];
}

function breakdownCard(title, column, groups) {
  const row = (group) => [
    [h("b", group.name), h("small.line", counted(group.products, "product"))],
    ...Object.keys(RATES).map((name) => ratePlot(group[name])),
  ];
  const draw = (page) => table([column, ...Object.values(RATES)], page.map(row));
  return card(title, null, h("div.breakdown", pagedList({ size: 10, noun: "row", draw, items: groups }).element));
}

function attributesCard(attributes) {
  const mistake = (one) => h("small.line", h("bdi.wrong", one.synthesized), " instead of ", h("bdi", one.expected));
  const row = (found) => [
    [h("b", found.attribute), h("small.line", found.category)],
    ratePlot(found.precision),
    ratePlot(found.catalog_recall),
    found.mistakes.slice(0, 2).map(mistake),
  ];
  const draw = (page) => table(["Attribute", "Precision", "Catalog values recovered", "Mistakes"], page.map(row));
  const list = pagedList({ size: 8, noun: "attribute", draw, items: attributes });
  return card("By attribute", "The most wrong values first.", list.element);
}
