// Joins the parts of the page, and says how far what it shows can be trusted.

import { byId, formatCount, formatDuration, setText, visible } from "./dom.js";
import { drawEstimates, onEstimatesQuery } from "./estimates.js";
import { drawFindings, drawPersistence } from "./findings.js";
import { Link } from "./link.js";
import { drawTree } from "./tree.js";

const TICK_MS = 1000;

const link = new Link();
let overview = { trouble: "", result: null };

function status() {
  const { trouble, result } = overview;
  const last = result ? ` The values below are stale. The last verdict was: ${result.verdict}.` : "";
  if (link.isLost) {
    const detail = `The page keeps trying.${last}`;
    return { mode: "lost", label: "Offline", tone: "bad", headline: "No contact with the server", detail };
  }
  if (trouble) {
    const detail = `${trouble}.${last}`;
    return { mode: "trouble", label: "Stale", tone: "bad", headline: "The network cannot be solved", detail };
  }
  if (!result) {
    return { mode: "waiting", label: "Waiting", tone: "", headline: "Waiting for the first result", detail: "" };
  }
  const detail = result.settled ? "" : "The values below are only the last iterate. Do not rely on them.";
  return { mode: "live", label: "Live", tone: result.tone, headline: result.verdict, detail };
}

function drawStatus() {
  const { mode, label, tone, headline, detail } = status();
  const { result } = overview;
  document.body.dataset.mode = mode;
  document.title = `${visible(headline)} · treesolve`;
  byId("banner").className = `card ${tone}`;
  setText(byId("mode"), label);
  setText(byId("verdict"), headline);
  setText(byId("detail"), detail);
  setText(byId("age"), result ? `Result ${formatDuration(link.now - result.made)} old` : "");
  byId("age").title = result?.time ?? "";
  byId("stale").hidden = mode === "live" || !result;
  // Nothing is known of a suspect after the last result that was current.
  if (result) drawPersistence(overview.trouble ? result.made : link.isLost ? link.heard : link.now);
}

function drawFigures({ nodes, result, trouble }) {
  const up = nodes.filter((node) => node.state === "up" || node.state === "suspect").length;
  setText(byId("nodes-up"), `${result && !trouble ? up : "?"} / ${nodes.length}`);
  setText(byId("unknown-count"), result ? formatCount(result.unknowns) : "–");
  setText(byId("test"), result?.test || "–");
  setText(byId("duration"), result?.duration ?? "–");
}

onEstimatesQuery((query) => link.ask(query));
setInterval(drawStatus, TICK_MS);
link
  .run((view) => {
    if (view) {
      overview = view.overview;
      drawFigures(overview);
      drawTree(overview.nodes);
      drawFindings(overview.result);
      drawEstimates(view.estimates, overview.result);
    }
    drawStatus();
  })
  .catch((error) => {
    // A view that cannot be drawn, as after an upgrade of the server, must not leave a page that
    // looks live.
    console.error(error);
    link.isLost = true;
    setTimeout(() => location.reload(), 5 * TICK_MS);
  });
