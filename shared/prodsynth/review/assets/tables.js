// The two lists beside the queue: offers that became no product, and merchants' columns that give no value.

function unplacedView({ rows, total }) {
  const row = (one) => [
    [h("bdi", one.title || "No title"), h("small.line", h("bdi", `${one.merchant} ${one.id}`))],
    [h("bdi", one.source), h("small.line", one.place)],
    sentence(one.reason),
  ];
  const list = pagedList({ size: 20, noun: "offer", draw: (page) => table(["Offer", "File", "Reason"], page.map(row)) });
  const filters = filterBar({
    items: rows,
    hint: "Title, id or file",
    nameOf: (one) => one.title,
    textOf: (one) => [one.title, one.id, one.source, one.reason],
    filters: [choiceOf("Merchant", rows.map((one) => one.merchant), (one, name) => one.merchant === name)],
    show: list.show,
  });
  return [leftOut(rows.length, total, "offer", "offers.jsonl has all."), filters, h("div.card", list.element)];
}

function unmappedView({ rows, catalog }, decide) {
  function row(item) {
    const { merchant, column } = item;
    const attributes = Object.keys(catalog[column.category]);
    const beside = h("div", item.mapped && examples(catalog[column.category][item.mapped] ?? []));
    const option = (name) => h("option", { value: name, selected: name === item.mapped },
      `${name} (${catalog[column.category][name].join(" · ").slice(0, 50)})`);
    const select = h("select", { "aria-label": `Map ${column.name} of ${merchant} to` },
      h("option", { value: "" }, "Map to…"), attributes.map(option));
    select.addEventListener("change", () => put(beside, select.value !== "" && examples(catalog[column.category][select.value])));
    const status = h("span", item.mapped && tag("good", "Mapped"));
    const about = { merchant, category: column.category, merchant_attribute: column.name };

    async function map() {
      if (!select.value || select.value === item.mapped) return;
      const earlier = item.mapped ? [{ ...about, action: "reject", catalog_attribute: item.mapped }] : [];
      if (!await decide([...earlier, { ...about, action: "accept", catalog_attribute: select.value }])) return;
      item.mapped = select.value;
      put(status, tag("good", "Mapped"));
    }

    return [
      [h("b", h("bdi", column.name)), h("small.line", h("bdi", merchant), ` · ${column.category} · ${counted(column.offers, "offer")}`)],
      examples(column.examples),
      [select, beside],
      h("span.buttons", h("button", { click: map }, "Map"), status),
    ];
  }
  const draw = (page) => table(["Column", "Its values", "The catalog's attribute", ""], page.map(row));
  const list = pagedList({ size: 12, noun: "column", draw });
  const filters = filterBar({
    items: rows,
    hint: "Name or value",
    nameOf: (one) => one.column.name,
    textOf: (one) => [one.column.name, ...one.column.examples],
    filters: [choiceOf("Merchant", rows.map((one) => one.merchant), (one, name) => one.merchant === name)],
    show: list.show,
  });
  return [filters, h("div.card", list.element)];
}
