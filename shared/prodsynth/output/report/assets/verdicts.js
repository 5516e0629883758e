// The reviewer's verdicts, and the tray from which they are downloaded as overrides.csv.

function verdictBook({ correspondences, header, kept_lines: keptLines }) {
  const applied = correspondences.map((found) => found.verdict);
  let saved = applied;
  const changesSince = (earlier) => correspondences.filter((found, place) => found.verdict !== earlier[place]).length;
  const tray = document.querySelector(".tray");
  const status = h("b", { role: "status" });

  function lines() {
    const judged = correspondences.filter((found) => found.verdict);
    return [...keptLines, ...judged.map((found) => found.verdict + found.line_end)];
  }

  function download() {
    // The byte order mark tells spreadsheets that the file is UTF-8.
    const url = URL.createObjectURL(new Blob(["\ufeff", header, ...lines()], { type: "text/csv" }));
    h("a", { href: url, download: "overrides.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
    saved = correspondences.map((found) => found.verdict);
    refresh();
  }

  function refresh() {
    const unsaved = changesSince(saved);
    tray.hidden = !lines().length && !changesSince(applied);
    put(status, counted(lines().length, "override"), unsaved > 0 && ` · ${counted(unsaved, "change")} to download`);
  }

  /** Giving the same verdict again takes it back. */
  function toggle(found, verdict) {
    found.verdict = found.verdict === verdict ? null : verdict;
    refresh();
  }

  put(
    tray,
    h("p", status, h("small.line", prose("Apply with `prodsynth run --overrides overrides.csv`"))),
    h("button.primary", { click: download }, "Download overrides.csv"),
  );
  addEventListener("beforeunload", (event) => changesSince(saved) && event.preventDefault());
  refresh();
  return { toggle };
}
