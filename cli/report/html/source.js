// Draws one file with its mutants marked in place, and one mutant's details.
/* global element, isShown, brief, linkTo */
/* exported drawSource, drawDetail */

const TOKEN_CLASSES = ["comment", "string", "constant", "keyword", "type"];
// The browser lays out only the chunks that are in view.
const CHUNK_LINES = 100;

function drawSource(file, current) {
  const { text, tokens } = file;
  const kinds = new Array(text.length).fill("");
  for (let at = 0; at < tokens.length; at += 3) {
    kinds.fill(TOKEN_CLASSES[tokens[at + 2]], tokens[at], tokens[at + 1]);
  }
  const shown = file.mutants.filter((mutant) => mutant === current || isShown(mutant));
  const marks = new Array(text.length).fill("");
  const pins = new Map();
  // Narrow sites are painted last. A site of many lines is marked on its first.
  for (const mutant of shown.toSorted((a, b) => b.end - b.start - (a.end - a.start))) {
    const lineEnd = text.indexOf("\n", mutant.start);
    marks.fill(`marked ${mutant.status}`, mutant.start, lineEnd < 0 ? mutant.end : Math.min(mutant.end, lineEnd));
  }
  for (const mutant of shown) {
    const attributes = { class: `pin ${mutant.status}`, href: linkTo("mutant", mutant.id), title: mutant.sentence };
    if (!pins.has(mutant.line)) pins.set(mutant.line, []);
    pins.get(mutant.line).push(element("a", { ...attributes, id: `m${mutant.id}` }, brief(mutant.replacement, 16)));
  }
  const source = element("div", { class: "source" });
  let start = 0;
  text.split("\n").forEach((line, index) => {
    if (index % CHUNK_LINES === 0) source.append(element("div", { class: "chunk" }));
    const row = element("div", { class: "row", "data-line": index + 1 });
    const end = start + line.replace(/\r$/, "").length;
    for (let from = start, to = start; from < end; from = to) {
      while (to < end && kinds[to] === kinds[from] && marks[to] === marks[from]) to += 1;
      const classes = `${kinds[from]} ${marks[from]}`.trim();
      row.append(classes ? element("span", { class: classes }, text.slice(from, to)) : text.slice(from, to));
    }
    row.append(...(pins.get(index + 1) ?? []));
    source.lastChild.append(row);
    start += line.length + 1;
  });
  return [element("h1", {}, file.path), source];
}

function drawDetail(mutant) {
  const { file, start, end } = mutant;
  const before = file.text.slice(start && file.text.lastIndexOf("\n", start - 1) + 1, start);
  const after = file.text.slice(end).split("\n", 1)[0];
  const side = (kind, sign, middle) =>
    element("pre", { class: kind }, `${before}${middle}${after}`.replace(/^/gm, `${sign} `));
  const list = (title, names) => (names ? [element("h2", {}, title), element("pre", {}, names)] : []);
  return [
    element("h2", {}, element("span", { class: `status ${mutant.status}` }, mutant.status), ` ${mutant.operator}, line ${mutant.line}`),
    element("p", {}, mutant.sentence),
    side("removed", "-", file.text.slice(start, end)),
    side("added", "+", mutant.replacement),
    ...list("Killed by", mutant.killers),
    ...list("Run by", mutant.tests),
    ...list("Re-test", `mutengine run --only ${mutant.id}`),
    element("p", {}, element("a", { href: linkTo("mutant", mutant.id) }, "Link to this mutant")),
  ];
}
