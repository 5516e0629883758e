// Unpacks the data, and shows the view that the address names. A view is built once, so it keeps its filters.

const VIEWS = new Map([
  ["overview", overviewView],
  ["products", productsView],
  ["correspondences", correspondencesView],
  ["merchants", merchantsView],
]);

async function unpack() {
  const text = atob(document.getElementById("data").textContent);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function address() {
  const [name, id = ""] = location.hash.slice(1).split("/");
  try {
    return VIEWS.has(name) ? [name, decodeURIComponent(id)] : ["overview", ""];
  } catch {
    return [name, ""]; // a damaged escape
  }
}

function start(content) {
  const main = document.querySelector("main");
  const verdicts = verdictBook(content.review);
  const built = new Map();

  function route(event) {
    const [name, id] = address();
    if (!built.has(name)) built.set(name, VIEWS.get(name)(content, verdicts));
    const view = built.get(name);
    const arrived = !view.element.isConnected;
    if (arrived) put(main, view.element);
    for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
    document.title = `${sentence(name)} · prodsynth report`;
    const target = view.open?.(id);
    if (!event) return;
    if (arrived) scrollTo(0, 0);
    (target && (id || !arrived) ? target : main.querySelector("h1")).focus();
  }

  addEventListener("hashchange", route);
  route();
}

unpack().then(start, (error) => {
  put(document.querySelector("main"), notice(`The report is damaged, or this browser is too old for it: ${error}`));
});
