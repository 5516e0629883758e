// Correspondences: which merchant attribute means which catalog attribute, to accept or reject.

function correspondencesView({ review, totals }, verdicts) {
  const items = review.correspondences;
  const columns = ["Merchant", "Their attribute", "Catalog attribute", "Score", "Offers", "Your verdict"];
  const draw = (page) => table(columns, page.map((found) => correspondenceRow(found, verdicts)));
  const list = pagedList({ size: 25, noun: "correspondence", draw });
  const by = (label, field) => choiceOf(label, items.map((found) => found[field]), (found, is) => found[field] === is);
  const filters = filterBar({
    items,
    hint: "Attribute or example value",
    nameOf: (found) => `${found.merchant} ${found.name} ${found.attribute}`,
    textOf: (found) => [found.merchant, found.name, found.attribute, ...found.examples],
    filters: [
      by("Merchant", "merchant"),
      by("Category", "category"),
      choice("Show", [
        ["All", () => true],
        ["Doubtful", (found) => found.doubtful],
        ["In use", (found) => found.accepted],
        ["Not used", (found) => !found.accepted],
        ["With a verdict", (found) => found.verdict],
      ]),
    ],
    show: list.show,
  });
  const element = h(
    "div",
    heading("Correspondences", [
      `${number(totals.accepted)} of ${number(totals.correspondences)} are in use. `,
      review.doubtful ? `Doubtful ones (${number(review.doubtful)}) come first, ` : "None is doubtful. They are ",
      "ordered by the offers that they affect.",
    ]),
    leftOut(items.length, totals.correspondences, "correspondence",
      "the first in that order. A run's correspondences.csv has them all."),
    filters,
    h("div.card.correspondences", list.element),
  );
  return { element };
}

function correspondenceRow(found, verdicts) {
  const tone = found.doubtful ? "doubt" : found.accepted ? "good" : "plain";
  const state = found.accepted ? "In use" : "Not used";
  return [
    [h("bdi", found.merchant), h("small.line", found.category)],
    [h("b", h("bdi", found.name)), examples(found.examples)],
    [h("b", found.attribute), examples(found.catalog_examples)],
    [
      h("span.confidence", meter(found.score, tone), found.score.toFixed(2)),
      tag(tone, found.doubtful ? `${state}, doubtful` : state),
    ],
    number(found.offers),
    verdictButtons(found, verdicts),
  ];
}

function verdictButtons(found, verdicts) {
  const choices = ["accept", "reject"];
  const mark = () => buttons.forEach((button, place) => (button.ariaPressed = found.verdict === choices[place]));
  const buttons = choices.map((verdict) => {
    const click = () => {
      verdicts.toggle(found, verdict);
      mark();
    };
    return h(`button.${verdict}`, { click }, sentence(verdict));
  });
  mark();
  const subject = `${found.merchant}, ${found.category}: ${found.name} as ${found.attribute}`;
  return h("span.buttons", { role: "group", "aria-label": subject }, buttons);
}
