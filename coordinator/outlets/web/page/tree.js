// The network as an outline. In a large tree a node's leaves flow beside it, which keeps it short.

import { byId, element, setChildren, visible } from "./dom.js";

// Past this depth a node names its parent instead, so that a long chain fits a phone.
const MOST_INDENTS = 6;
// A tree of up to this many nodes has room for a line each.
const MOST_LINES = 16;
const REMARKS = { lost: "lost", fault: "at fault", suspect: "suspect" };

function chip(node) {
  const made = element("span", `node ${node.state}`, element("bdi", "name", node.name));
  if (REMARKS[node.state]) made.append(element("small", "", REMARKS[node.state]));
  made.title = visible(`${node.name}${node.address && ` at ${node.address}`}: ${REMARKS[node.state] ?? node.state}`);
  return made;
}

function outline(nodes) {
  const parents = new Set(nodes.map((node) => node.parent));
  const branches = [];
  nodes.forEach((node, i) => {
    const above = branches[node.parent];
    const flows = nodes.length > MOST_LINES && !parents.has(i);
    if (flows) return above.leaves.append(element("li", "", chip(node)));
    const depth = above ? above.depth + 1 : 0;
    const label = element("span", "label", chip(node));
    const leaves = element("ul", "leaves");
    const item = element("li", "", element("div", "branch", label, leaves));
    const below = depth < MOST_INDENTS ? item.appendChild(element("ul", "below")) : above.below;
    if (depth > MOST_INDENTS) label.append(element("small", "name", `under ${nodes[node.parent].name}`));
    above?.below.append(item);
    branches[i] = { depth, item, leaves, below };
  });
  return branches[0].item;
}

export function drawTree(nodes) {
  setChildren(byId("tree"), [nodes], outline);
}
