// A branch and bound that takes each decision from its caller (section 4 of the report).

import { assignmentBound } from "./assignment_bound.js";
import { admits, costOf, leftFree } from "./qap.js";

export class Search {
  /** The cheapest assignment so far, and the node whose bound met it. */
  incumbent = { cost: Infinity, assignment: null, node: null };
  /** The nodes that may still hold a cheaper assignment. */
  open = [];
  nodeCount = 0;
  #history = [];

  constructor(qap, charging) {
    this.qap = qap;
    this.charging = charging;
    this.root = this.#bound([]);
    this.#keepOpen([this.root]);
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  /** Give an open node one child for each facility that may take the location. */
  branch(node, location) {
    const { incumbent, open, nodeCount } = this;
    this.#history.push({ node, incumbent, open, nodeCount });
    const { facilities } = leftFree(this.qap, node.placed);
    const allowed = facilities.filter((i) => this.qap.allowed[i][location]);
    // The dummies are all alike, so the first stands for the others.
    const spareDummies = allowed.filter((i) => this.qap.isDummy[i]).slice(1);
    node.children = allowed
      .filter((i) => !spareDummies.includes(i))
      .map((i) => this.#bound([...node.placed, [i, location]]));
    this.#keepOpen([...open.filter((other) => other !== node), ...node.children]);
  }

  /** Take back the last branching, and return its node. */
  undo() {
    const { node, incumbent, open, nodeCount } = this.#history.pop();
    Object.assign(this, { incumbent, open, nodeCount });
    node.children = [];
    return node;
  }

  /** Return the rule's node: the deepest open one, and among those the one of least bound. */
  nextNode() {
    const byRule = (a, b) => b.placed.length - a.placed.length || a.bound - b.bound;
    return [...this.open].sort(byRule)[0];
  }

  /** Return the location that the report branches on. */
  nextLocation(node) {
    return this.charging.branchingLocation(leftFree(this.qap, node.placed).locations);
  }

  fateOf(node) {
    if (node.children.length > 0) return "branched";
    if (this.open.includes(node)) return "open";
    if (node.bound === Infinity) return "infeasible";
    return node.isExact ? "exact" : "pruned";
  }

  #bound(placed) {
    this.nodeCount += 1;
    const node = { placed, bound: Infinity, isExact: false, children: [] };
    const relaxation = assignmentBound(this.qap, this.charging, placed);
    if (relaxation === null) return node;

    const { bound, assignment } = relaxation;
    const isLeaf = placed.length === assignment.length - 1;
    if (admits(this.qap, assignment)) {
      const cost = costOf(this.qap, assignment);
      node.bound = bound;
      node.isExact = isLeaf || bound >= this.#cutoff(cost);
      if (cost < this.incumbent.cost) this.incumbent = { cost, assignment, node };
    } else if (!isLeaf) {
      node.bound = bound;
    }
    return node;
  }

  #keepOpen(nodes) {
    const cutoff = this.#cutoff(this.incumbent.cost);
    this.open = nodes.filter((node) => !node.isExact && node.bound < cutoff);
  }

  /** Return the least bound that leaves no room below a cost. */
  #cutoff(cost) {
    return cost - this.qap.margin;
  }
}
