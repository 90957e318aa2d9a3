import { mix } from "../columns/hash-tables.js";

const NONE = 0;

/** The doubles of a node. */
const enum At {
  KEY = 0,
  COUNT = 1,
  /** The counts of the node and of all below it. */
  TOTAL = 2,
  SIZE = 3,
}

/**
 * Numbered multisets of doubles, which add, remove and rank in logarithmic time. Each is a treap, from Seidel and
 * Aragon, "Randomized search trees" (1996). All share flat arrays, so a million small ones cost no more than one large.
 */
export class Tallies {
  private nodes = new Float64Array(0);
  /** Each node's lower and higher child. A free node has the next free one as its lower child. */
  private children = new Int32Array(0);
  private firstFree = NONE;
  private nextNew = NONE + 1;
  private inUse = 0;
  private readonly roots: number[] = [];
  private readonly sizes: number[] = [];

  constructor() {
    this.grow();
  }

  reserve(count: number): void {
    while (this.roots.length < count) {
      this.roots.push(NONE);
      this.sizes.push(0);
    }
  }

  clear(slot: number): void {
    for (const node of this.inOrder(this.roots[slot]!, [])) this.free(node);
    this.roots[slot] = NONE;
    this.sizes[slot] = 0;
  }

  /** Adds a key `by` times. A negative `by` removes what was added. */
  change(slot: number, key: number, by: number): void {
    if (2 * this.nextNew >= this.children.length) this.grow();
    const before = this.inUse;
    this.roots[slot] = this.changed(this.roots[slot]!, key, by);
    this.sizes[slot]! += this.inUse - before;
  }

  /** How many distinct keys a multiset has. */
  distinct(slot: number): number {
    return this.sizes[slot]!;
  }

  total(slot: number): number {
    return this.totalOf(this.roots[slot]!);
  }

  /** The key of a rank, which counts from 0 and must be below the total. */
  keyAt(slot: number, rank: number): number {
    const { nodes, children } = this;
    for (let node = this.roots[slot]!; ;) {
      const lower = this.totalOf(children[2 * node]!);
      const through = lower + nodes[At.SIZE * node + At.COUNT]!;
      if (rank < lower) {
        node = children[2 * node]!;
      } else if (rank < through) {
        return nodes[At.SIZE * node + At.KEY]!;
      } else {
        rank -= through;
        node = children[2 * node + 1]!;
      }
    }
  }

  /** Visits the keys in ascending order. The visitor may change any other multiset. */
  forEach(slot: number, visit: (key: number, count: number) => void): void {
    for (const node of this.inOrder(this.roots[slot]!, []))
      visit(this.nodes[At.SIZE * node + At.KEY]!, this.nodes[At.SIZE * node + At.COUNT]!);
  }

  private inOrder(node: number, found: number[]): number[] {
    if (node === NONE) return found;
    this.inOrder(this.children[2 * node]!, found).push(node);
    return this.inOrder(this.children[2 * node + 1]!, found);
  }

  /** Gives the node that takes this one's place. */
  private changed(node: number, key: number, by: number): number {
    if (node === NONE) return this.newNode(key, by);
    const { nodes, children } = this;
    const at = At.SIZE * node;
    nodes[at + At.TOTAL]! += by;
    if (key === nodes[at + At.KEY]) {
      if ((nodes[at + At.COUNT]! += by) > 0) return node;
      const joined = this.joined(children[2 * node]!, children[2 * node + 1]!);
      this.free(node);
      return joined;
    }
    const side = key < nodes[at + At.KEY]! ? 0 : 1;
    const former = children[2 * node + side]!;
    const child = this.changed(former, key, by);
    children[2 * node + side] = child;
    if (child === former || child === NONE || !outranks(child, node)) return node;
    children[2 * node + side] = children[2 * child + 1 - side]!;
    children[2 * child + 1 - side] = this.recounted(node);
    return this.recounted(child);
  }

  /** One tree from two, where every key of the first is the lower. */
  private joined(lower: number, higher: number): number {
    if (lower === NONE || higher === NONE) return lower === NONE ? higher : lower;
    const { children } = this;
    if (outranks(lower, higher)) {
      children[2 * lower + 1] = this.joined(children[2 * lower + 1]!, higher);
      return this.recounted(lower);
    }
    children[2 * higher] = this.joined(lower, children[2 * higher]!);
    return this.recounted(higher);
  }

  private totalOf(node: number): number {
    return this.nodes[At.SIZE * node + At.TOTAL]!;
  }

  private recounted(node: number): number {
    const { nodes, children } = this;
    const below = this.totalOf(children[2 * node]!) + this.totalOf(children[2 * node + 1]!);
    nodes[At.SIZE * node + At.TOTAL] = nodes[At.SIZE * node + At.COUNT]! + below;
    return node;
  }

  private newNode(key: number, count: number): number {
    const { nodes, children } = this;
    const node = this.firstFree === NONE ? this.nextNew++ : this.firstFree;
    this.firstFree = children[2 * node]!;
    children[2 * node] = children[2 * node + 1] = NONE;
    nodes[At.SIZE * node + At.KEY] = key;
    nodes[At.SIZE * node + At.COUNT] = nodes[At.SIZE * node + At.TOTAL] = count;
    this.inUse++;
    return node;
  }

  private free(node: number): void {
    this.children[2 * node] = this.firstFree;
    this.firstFree = node;
    this.inUse--;
  }

  private grow(): void {
    const { nodes, children } = this;
    const capacity = Math.max(64, 2 * this.nextNew);
    this.nodes = new Float64Array(At.SIZE * capacity);
    this.nodes.set(nodes);
    this.children = new Int32Array(2 * capacity);
    this.children.set(children);
  }
}

/** A node's priority is the hash of its number, which has nothing to do with its key. */
function outranks(node: number, other: number): boolean {
  return mix(node, 1) > mix(other, 1);
}
