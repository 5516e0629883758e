// The evaluation's plots, as inline SVG.

const interval = (rate) => `${percent(rate.low)} to ${percent(rate.high)}`;
const sample = (rate) => `${number(rate.part)} of ${number(rate.whole)}`;

/** A rate on a scale from 0 to 100%: a dot on its 95% interval. */
function ratePlot(rate) {
  if (rate.value === null) return h("span.muted", "nothing to judge");
  const at = (share) => `${100 * share}%`;
  const line = (name, from, to) => svg("line", { class: name, x1: at(from), x2: at(to), y1: 6, y2: 6 });
  const plot = svg(
    "svg",
    { height: 12, role: "img", "aria-label": `95% interval: ${interval(rate)}` },
    svg("title", {}, `95% interval: ${interval(rate)}`),
    line("track", 0, 1),
    line("range", rate.low, rate.high),
    svg("circle", { cx: at(rate.value), cy: 6, r: 3.5 }),
  );
  return h("div.rate", h("b", percent(rate.value)), " ", h("small", sample(rate)), plot);
}

/** An axis that ends at 100% and starts at a round number below the data. */
function percentAxis(lowest, from, to) {
  const step = [1, 2, 5, 10, 20].find((size) => 100 - 100 * lowest <= 5 * size);
  const count = Math.max(2, Math.ceil((100 - 100 * lowest) / step));
  const start = 1 - (count * step) / 100;
  return {
    ticks: Array.from({ length: count + 1 }, (_, place) => (100 - place * step) / 100),
    at: (share) => from + ((share - start) / (1 - start)) * (to - from),
  };
}

/** Precision against coverage, one dot for each minimum confidence. */
function curvePlot(points, { wanted_precision: wanted, point: suggested }) {
  const [left, right, top, bottom] = [46, 462, 14, 236];
  const x = percentAxis(Math.min(...points.map((point) => point.coverage.value)), left, right);
  const y = percentAxis(Math.min(wanted, ...points.map((point) => point.precision.low)), bottom, top);
  const place = (point, end = "value") => [x.at(point.coverage.value), y.at(point.precision[end])];
  const label = (text, [across, down], anchor, name = null) =>
    svg("text", { x: across, y: down, "text-anchor": anchor, class: name }, text);
  const level = (share, name) => svg("line", { class: name, x1: left, x2: right, y1: y.at(share), y2: y.at(share) });
  const band = [...points.map((point) => place(point, "high")), ...points.map((point) => place(point, "low")).reverse()];

  function dot(point) {
    const [cx, cy] = place(point);
    const chosen = point.min_confidence === suggested?.min_confidence;
    const { precision, coverage } = point;
    const words = `${point.min_confidence}: precision ${percent(precision.value)}, coverage ${percent(coverage.value)}`;
    return svg("circle", { cx, cy, r: chosen ? 6 : 2.5, class: chosen && "chosen" }, svg("title", {}, words));
  }

  return svg(
    "svg",
    { class: "curve", viewBox: "0 0 484 282", role: "img", "aria-label": "Attribute precision against coverage" },
    y.ticks.map((tick) => [level(tick, "grid"), label(percent(tick), [left - 8, y.at(tick) + 4], "end")]),
    x.ticks.map((tick) => label(percent(tick), [x.at(tick), bottom + 19], "middle")),
    label("Coverage: the share of values kept", [(left + right) / 2, bottom + 40], "middle"),
    svg("polygon", { points: band.join(" ") }),
    level(wanted, "wanted"),
    label("wanted", [left + 4, y.at(wanted) + (wanted > y.ticks[1] ? 14 : -6)], "start", "wanted"),
    svg("polyline", { points: points.map((point) => place(point)).join(" ") }),
    points.map(dot),
  );
}
