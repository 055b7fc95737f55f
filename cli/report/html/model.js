// The report's data, its filters, and the one way in which elements are made.
/* exported data, files, mutants, byId, filter, isShown, element, tally, percent, brief, linkTo */
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);

const files = data.files.map((file) => {
  file.mutants = file.mutants.map(
    ([id, start, end, line, status, operator, replacement, sentence, killers, tests]) => ({
      id, start, end, line, replacement, file,
      status: data.statuses[status],
      operator: data.texts[operator],
      sentence: data.texts[sentence],
      killers: data.texts[killers],
      tests: data.texts[tests],
    }),
  );
  return file;
});
const mutants = files.flatMap((file) => file.mutants);
const byId = new Map(mutants.map((mutant) => [mutant.id, mutant]));

const filter = { statuses: new Set(["survived", "uncovered"]), operator: "", search: "" };

function isShown(mutant) {
  const { file, start, end, id, replacement } = mutant;
  return (
    filter.statuses.has(mutant.status) &&
    (!filter.operator || filter.operator === mutant.operator) &&
    (!filter.search ||
      [file.path, id, replacement, mutant.sentence, file.text.slice(start, end)].some((text) =>
        text.toLowerCase().includes(filter.search),
      ))
  );
}

// Children that are strings become text nodes, so source text is never read as markup.
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of children.flat()) made.append(child);
  return made;
}

function tally(some) {
  const counts = Object.fromEntries(data.statuses.map((status) => [status, 0]));
  for (const mutant of some) counts[mutant.status] += 1;
  const detected = counts.killed + counts.timeout;
  const reached = detected + counts.survived;
  const all = reached + counts.uncovered;
  return { ...counts, detected, score: detected / all, efficacy: detected / reached, coverage: reached / all };
}

function percent(share) {
  return Number.isNaN(share) ? "n/a" : `${(Math.floor(share * 1000 + 1e-9) / 10).toFixed(1)}%`;
}

function brief(text, length) {
  const flat = text.replace(/\s+/g, " ").trim();
  return flat.length > length ? `${flat.slice(0, length)}…` : flat || "(nothing)";
}

function linkTo(kind, name) {
  return `#${kind}=${encodeURIComponent(name)}`;
}
