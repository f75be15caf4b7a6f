// What a result says of the readings: suspects, findings, skipped rows and warnings.

import { byId, element, formatCount, formatDuration, setChildren, setText } from "./dom.js";

const NONE = { count: 0, first: [] };

function drawList(id, { count, first }, make) {
  byId(`${id}-card`).hidden = count === 0;
  const rest = count > first.length ? [{ more: count - first.length }] : [];
  setChildren(byId(id), [...first, ...rest], (item) =>
    item.more ? element("li", "note", `and ${formatCount(item.more)} more`) : make(item),
  );
}

function reading({ id, node }) {
  const place = element("span", "note name", "on ", element("bdi", "", node));
  return element("div", "reading", element("bdi", "name", id), place);
}

function figure(value, note) {
  return element("div", "figure", value, element("span", "note", note));
}

function suspect(row) {
  const persisted = element("b", "persisted");
  persisted.dataset.since = row.since;
  return element(
    "li",
    "",
    element("span", `tag ${row.kind === "rejected" ? "caution" : "bad"}`, row.kind),
    reading(row),
    figure(element("b", "", `${row.score} σ`), `residual ${row.residual}`),
    figure(persisted, "without a break"),
  );
}

export function drawFindings(result) {
  drawList("suspects", result?.suspects ?? NONE, suspect);
  drawList("warnings", result?.warnings ?? NONE, (text) => element("li", "", text));
  drawList("skipped", result?.skipped ?? NONE, (row) =>
    element("li", "", reading(row), element("span", "tag caution", row.reason)),
  );
  const facts = result?.findings ?? [];
  drawList("findings", { count: facts.length, first: facts }, ({ label, text }) =>
    element("div", "", element("dt", "", label), element("dd", "", text)),
  );
}

export function drawPersistence(until) {
  for (const figure of document.querySelectorAll(".persisted")) {
    setText(figure, formatDuration(until - figure.dataset.since));
  }
}
