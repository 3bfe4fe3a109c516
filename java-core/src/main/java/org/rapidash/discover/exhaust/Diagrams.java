package org.rapidash.discover.exhaust;

import java.util.Arrays;
import org.rapidash.table.Hashing;

/**
 * Sets of patterns as decision diagrams. A set is the number of a node, which has for each value of
 * the first digit the set of what may follow it. Equal sets have the same number. A node takes
 * about 40 bytes.
 */
final class Diagrams {
  static final int NOTHING = 0;

  /** The set that holds the pattern of no digits. */
  static final int END = 1;

  static final int WIDTH = 4;

  private int[] children = new int[WIDTH << 8];
  private int size = END + 1;
  private int[] slots = new int[2 << 8];

  /** Recent unions: two sets and their result in each slot. */
  private int[] unions = new int[3 << 8];

  int size() {
    return size;
  }

  int child(int node, int digit) {
    return children[WIDTH * node + digit];
  }

  int node(int a, int b, int c, int d) {
    if ((a | b | c | d) == NOTHING) {
      return NOTHING;
    }
    int slot = slot(a, b, c, d);
    for (int node; (node = slots[slot]) != NOTHING; slot = (slot + 1) & (slots.length - 1)) {
      if (child(node, 0) == a
          && child(node, 1) == b
          && child(node, 2) == c
          && child(node, 3) == d) {
        return node;
      }
    }
    slots[slot] = size;
    children[WIDTH * size] = a;
    children[WIDTH * size + 1] = b;
    children[WIDTH * size + 2] = c;
    children[WIDTH * size + 3] = d;
    if (++size == children.length / WIDTH) {
      grow();
    }
    return size - 1;
  }

  /** The sets must have patterns of one length. */
  int union(int first, int second) {
    int low = Math.min(first, second);
    int high = Math.max(first, second);
    if (low == NOTHING || low == high) {
      return high;
    }
    int[] recent = unions;
    int slot = 3 * ((int) Hashing.combine(low, high) & (slots.length / 2 - 1));
    if (recent[slot] != low || recent[slot + 1] != high) {
      int union =
          node(
              union(child(low, 0), child(high, 0)),
              union(child(low, 1), child(high, 1)),
              union(child(low, 2), child(high, 2)),
              union(child(low, 3), child(high, 3)));
      recent[slot] = low;
      recent[slot + 1] = high;
      recent[slot + 2] = union;
    }
    return recent[slot + 2];
  }

  private int slot(int a, int b, int c, int d) {
    long hash = Hashing.combine((long) a << 32 | b, (long) c << 32 | d);
    return (int) Hashing.finish(hash) & (slots.length - 1);
  }

  private void grow() {
    children = Arrays.copyOf(children, 2 * children.length);
    slots = new int[2 * slots.length];
    unions = new int[2 * unions.length];
    for (int node = END + 1; node < size; node++) {
      int slot = slot(child(node, 0), child(node, 1), child(node, 2), child(node, 3));
      while (slots[slot] != NOTHING) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = node;
    }
  }
}
