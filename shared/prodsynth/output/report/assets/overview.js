// Overview: the totals, the funnel and the evaluation.

function overviewView({ totals, funnel, review, warnings, evaluation }) {
  const rows = funnel[0].count;
  const lost = sum(funnel.flatMap((step) => step.losses), (loss) => loss.count);
  const [identified, fresh] = funnel.slice(-3);
  const pages = `${counted(totals.page_problems, "offer")} went on without a landing page; Merchants says why.`;
  const element = h(
    "div",
    heading(
      `${counted(totals.products, "new product")} from ${counted(rows, "feed row")}`,
      evaluation
        ? "An evaluation: part of the catalog was hidden, so some of these products are ones that you already have."
        : `Sent by ${counted(totals.merchants, "merchant")}. The ready products can go into the catalog unseen.`,
    ),
    warnings.map((warning) => h("p.notice", sentence(warning))),
    h(
      "div.figures",
      figure("Ready to publish", number(totals.ready), `and ${number(totals.products - totals.ready)} to review`, "#products"),
      figure("Already in the catalog", number(identified.count - fresh.count), "offers attached to their products"),
      figure("Rows not placed", number(lost), `${percent(lost / (rows || 1))} of the feeds' rows`, "#merchants"),
      figure("Doubtful correspondences", number(review.doubtful), `of ${number(totals.correspondences)} weighed`,
        "#correspondences"),
    ),
    card("From feed rows to products", `Every row is accounted for. ${totals.page_problems ? pages : ""}`,
      h("ol.funnel", funnel.map((step, place) => funnelStep(step, funnel[place - 1] ?? step, rows)))),
    evaluation
      ? evaluationCards(evaluation)
      : h("p.muted", prose("To measure precision and recall on your own catalog, run `prodsynth evaluate`.")),
  );
  return { element };
}

function funnelStep(step, before, rows) {
  const drop = before.count - step.count;
  const reason = (count, text, advice) =>
    h("li", h("b", `−${number(count)}`), h("span", text, advice && h("small.line", prose(advice))));
  const bar = h(
    "div.bar",
    { "aria-hidden": "true" },
    step.count > 0 && h("span.kept", { style: width(step.count / rows) }),
    drop > 0 && h(step.note ? "span.passed" : "span.lost", { style: width(drop / rows) }),
  );
  const reasons = step.note
    ? drop > 0 && h("ul.reasons.calm", reason(drop, sentence(step.note), null))
    : drop > 0 && h("ul.reasons", step.losses.map((loss) => reason(loss.count, sentence(loss.cause), loss.advice)));
  return h("li", h("span.step", step.name), h("strong", number(step.count)), bar, reasons);
}
