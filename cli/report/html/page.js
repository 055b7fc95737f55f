// The summary, the file tree, the filters and the keys.
/* global data, files, mutants, byId, filter, isShown, element, tally, percent, brief, linkTo */
/* global drawSource, drawDetail */

const PAGE_ROWS = 200;
const CHART_ROWS = 12;
const part = (id) => document.getElementById(id);
let drawnFile = null;

function chart(title, keyOf) {
  const groups = [...Map.groupBy(mutants, keyOf)].map(([name, own]) => [name, tally(own)]);
  const scored = groups.filter(([, counts]) => !Number.isNaN(counts.score)).sort((a, b) => a[1].score - b[1].score);
  const rows = scored.slice(0, CHART_ROWS).map(([name, counts]) => {
    const parts = [["killed", counts.detected], ["survived", counts.survived], ["uncovered", counts.uncovered]];
    const label = `${counts.detected} detected, ${counts.survived} survived, ${counts.uncovered} uncovered`;
    const bar = element("div", { class: "bar", role: "img", title: label, "aria-label": label },
      parts.filter(([, count]) => count).map(([status, count]) => element("span", { class: status, style: `flex: ${count}` })));
    return element("tr", {}, element("td", {}, name), element("td", {}, bar), element("td", { class: "number" }, percent(counts.score)));
  });
  const more = scored.length > CHART_ROWS ? `, the weakest ${CHART_ROWS} of ${scored.length}` : "";
  return element("section", {}, element("h2", {}, title + more), element("table", {}, rows));
}

function drawSummary() {
  const counts = tally(mutants);
  const cards = ["score", "efficacy", "coverage"].map((name) => [percent(counts[name]), name]);
  cards.push([String(mutants.length), "mutants"]);
  const shown = mutants.filter(isShown);
  const table = element("table", { class: "list" });
  const more = element("button", { type: "button" }, "Show more");
  more.onclick = () => {
    table.append(...shown.slice(table.children.length, table.children.length + PAGE_ROWS).map((mutant) =>
      element("tr", {},
        element("td", { class: `status ${mutant.status}` }, mutant.status),
        element("td", {}, element("a", { href: linkTo("mutant", mutant.id) }, `${mutant.file.path}:${mutant.line}`)),
        element("td", {}, mutant.operator),
        element("td", {}, element("code", {}, `${brief(mutant.file.text.slice(mutant.start, mutant.end), 40)} → ${brief(mutant.replacement, 40)}`)))));
    more.hidden = table.children.length === shown.length;
  };
  more.click();
  return [
    element("div", { class: "cards" }, cards.map(([value, name]) => element("div", {}, element("b", {}, value), name))),
    element("div", { class: "charts" },
      chart("By folder", (mutant) => mutant.file.path.replace(/\/?[^/]*$/, "") || "."),
      chart("By operator", (mutant) => mutant.operator)),
    element("h2", { id: "count" }, `${shown.length} of ${mutants.length} mutants match the filters`),
    table,
    more,
  ];
}

function drawFolder(own, depth) {
  const nameOf = (file) => file.path.split("/")[depth];
  return [...Map.groupBy(own, nameOf)].map(([name, inside]) => {
    const score = element("small", {}, percent(tally(inside.flatMap((file) => file.mutants)).score));
    if (inside[0].path.split("/").length === depth + 1) {
      return element("a", { href: linkTo("file", inside[0].path) }, element("span", {}, name), score);
    }
    const open = inside.length <= 200 ? { open: "" } : {};
    return element("details", open, element("summary", {}, `${name} `, score), element("div", {}, drawFolder(inside, depth + 1)));
  });
}

function addressed() {
  const address = new URLSearchParams(location.hash.slice(1));
  const mutant = byId.get(address.get("mutant"));
  return { mutant, file: mutant?.file ?? files.find((file) => file.path === address.get("file")) };
}

function draw() {
  const { mutant, file } = addressed();
  if (!file || file !== drawnFile || (mutant && !part(`m${mutant.id}`))) {
    part("main").replaceChildren(...(file ? drawSource(file, mutant) : drawSummary()));
    part("main").scrollTop = 0;
  }
  drawnFile = file;
  part("detail").hidden = !mutant;
  part("detail").replaceChildren(...(mutant ? drawDetail(mutant) : []));
  document.querySelector(".row.current")?.classList.remove("current");
  for (const link of document.querySelectorAll("[aria-current]")) link.removeAttribute("aria-current");
  const pin = mutant && part(`m${mutant.id}`);
  const entry = file && [...part("tree").querySelectorAll("a")].find((link) => link.getAttribute("href") === linkTo("file", file.path));
  for (const link of [pin, entry]) link?.setAttribute("aria-current", "true");
  pin?.parentElement.classList.add("current");
  pin?.scrollIntoView({ block: "center" });
}

function refilter() {
  drawnFile = null;
  draw();
}

function step(direction) {
  const { mutant, file } = addressed();
  let index = mutant ? mutants.indexOf(mutant) : file ? mutants.indexOf(file.mutants[0]) - direction : -1;
  do index += direction;
  while (mutants[index] && !isShown(mutants[index]));
  if (mutants[index]) location.hash = linkTo("mutant", mutants[index].id);
}

function switchTheme() {
  const root = document.documentElement.dataset;
  const isDark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = isDark ? "light" : "dark";
}

function start() {
  const counts = tally(mutants);
  if (!counts.survived && !counts.uncovered) filter.statuses = new Set(data.statuses);
  for (const status of data.statuses.filter((name) => counts[name])) {
    const button = element("button", { type: "button", class: status, "aria-pressed": filter.statuses.has(status) }, `${counts[status]} ${status}`);
    button.onclick = () => {
      if (!filter.statuses.delete(status)) filter.statuses.add(status);
      button.setAttribute("aria-pressed", filter.statuses.has(status));
      refilter();
    };
    part("statuses").append(button);
  }
  const operators = [...new Set(mutants.map((mutant) => mutant.operator))].sort();
  part("operator").append(new Option("All operators", ""), ...operators.map((name) => new Option(name, name)));
  for (const id of ["operator", "search"]) {
    part(id).oninput = () => {
      filter.operator = part("operator").value;
      filter.search = part("search").value.toLowerCase();
      refilter();
    };
  }
  part("theme").onclick = switchTheme;
  part("incomplete").hidden = !data.incomplete;
  part("incomplete").textContent = data.incomplete;
  part("tree").append(...drawFolder(files, 0));
  const keys = {
    j: () => step(1),
    k: () => step(-1),
    t: switchTheme,
    "/": () => part("search").focus(),
    Escape: () => (location.hash = ""),
  };
  addEventListener("keydown", (event) => {
    if (event.target.matches("input, select")) {
      if (event.key === "Escape" || event.key === "Enter") event.target.blur();
    } else if (Object.hasOwn(keys, event.key) && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      keys[event.key]();
    }
  });
  addEventListener("hashchange", draw);
  draw();
}

start();
