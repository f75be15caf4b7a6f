// One page of the estimates. The server filters and pages them.

import { byId, element, formatCount, formatDuration, setChildren, setText, visible } from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";
const SIZE = 100; // Of a sparkline's own coordinates. The server's levels run from 0 to this.
const REMARKS = { undetermined: "undetermined", at_bound: "at a bound", unsettled: "not an answer" };

let page = 0;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function sparkline({ history, range }) {
  const step = SIZE / Math.max(1, history.length - 1);
  const x = (i) => Math.max(0, SIZE - Math.max(0, history.length - 1 - i) * step).toFixed(1);
  let line = "";
  let gaps = "";
  history.forEach((level, i) => {
    if (level === null) gaps += `M${x(i - 0.5)} 0H${x(i + 0.5)}V${SIZE}H${x(i - 0.5)}z`;
    else if (i > 0 && history[i - 1] !== null) line += `L${x(i)} ${SIZE - level}`;
    else line += `M${x(i)} ${SIZE - level}h0`; // A lone value shows as a dot.
  });
  const last = history.at(-1);
  const label = (range ?? "no values") + (range && gaps ? ", with gaps" : "");
  return shape(
    "svg",
    { viewBox: `-2 -12 ${SIZE + 6} ${SIZE + 24}`, preserveAspectRatio: "none", role: "img" },
    shape("title", {}, label),
    shape("path", { class: "gap", d: gaps }),
    shape("path", { class: "line", d: line }),
    shape("path", { class: "line last", d: last === null ? "" : `M${SIZE} ${SIZE - last}h0` }),
  );
}

function tableRow(row) {
  const name = element("th", "", element("bdi", "name", row.name));
  name.scope = "row";
  name.title = visible(row.name);
  // A number never wraps, except between its real and its imaginary part.
  const parts = row.value.replace(/(\d)([+-])/, "$1 $2").split(" ");
  const value = element("td", "value", ...parts.map((part) => element("span", "", part)));
  const error = element("td", "error", row.error && `± ${row.error}`);
  const cells = [value, error];
  if (REMARKS[row.state]) {
    const remark = element("span", "tag caution", REMARKS[row.state]);
    if (row.value) name.append(remark);
    else cells.splice(0, 2, Object.assign(element("td", "remark", remark), { colSpan: 2 }));
  }
  return element("tr", row.state, name, ...cells, element("td", "", sparkline(row)));
}

export function drawEstimates({ rows, first, matches, start, page: shown }, result) {
  page = shown;
  setChildren(byId("estimates"), rows, tableRow);
  const span = result && rows.length ? result.made - start : 0;
  setText(byId("span"), span >= 1 ? `History, ${formatDuration(span)}` : "History");
  const end = first + rows.length;
  const range = `${formatCount(first + 1)}–${formatCount(end)} of ${formatCount(matches)}`;
  setText(byId("shown"), matches ? range : result ? "No unknown matches" : "No result yet");
  byId("previous").hidden = byId("next").hidden = rows.length === matches;
  byId("previous").disabled = first === 0;
  byId("next").disabled = end === matches;
}

export function onEstimatesQuery(ask) {
  const turnTo = (wanted) => {
    page = Math.max(0, wanted);
    ask({ filter: byId("filter").value, state: byId("state").value, page });
  };
  byId("filter").addEventListener("input", () => turnTo(0));
  byId("state").addEventListener("change", () => turnTo(0));
  byId("previous").addEventListener("click", () => turnTo(page - 1));
  byId("next").addEventListener("click", () => turnTo(page + 1));
  turnTo(0);
}
