package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;

/**
 * One thread's walk to the minimal sets of atoms that escape all counterexamples and use a given
 * number of comparisons.
 *
 * <p>It is MMCS (Murakami and Uno): take a counterexample that is still open, try each atom that
 * escapes it, and never take an atom that would leave an earlier one with no counterexample of its
 * own. Each depth keeps those lists, which shrink quickly. An entry of a list is the
 * counterexample's bit set where that is one word, and else its number. All threads walk the same
 * top of the tree, and share out what lies below by tickets.
 */
final class HittingSets {
  private static final int NODES_PER_CHECK = 256;
  private static final int SHARED_DEPTH = 2;
  private static final long FIRST_SLOTS = 0x1111_1111_1111_1111L;
  private static final int STUCK = -1;

  /** The state after some atoms. */
  private final class Node {
    /** First the open counterexamples, then from the last atom back those that it alone escapes. */
    long[] entries = new long[0];

    final int[] ends;
    final long[] allowed = new long[words];
    final long[] branches = new long[words];

    /** All atoms of the comparisons in use. */
    final long[] inUse = new long[words];

    /** The words of {@code allowed} that may have an atom. At the last predicate they are few. */
    final int[] liveWords = new int[words];

    int live;
    int predicates;

    Node(int depth) {
      ends = new int[depth + 1];
    }
  }

  final List<Candidate> found = new ArrayList<>();
  boolean cutShort;

  private final PredicateSpace space;
  private final Evidence evidence;
  private final int words;
  private final int level;
  private final AtomicInteger tickets;
  private final Execution execution;
  private final Node[] nodes;
  private final int[] atoms;
  private int ticket = -1;
  private int subtrees;
  private int visited;

  HittingSets(
      PredicateSpace space,
      Evidence evidence,
      int level,
      AtomicInteger tickets,
      Execution execution) {
    this.space = space;
    this.evidence = evidence;
    this.words = evidence.words;
    this.level = level;
    this.tickets = tickets;
    this.execution = execution;
    atoms = new int[2 * level];
    nodes = new Node[2 * level + 1];
    Arrays.setAll(nodes, Node::new);
  }

  /** Finds the sets whose first comparison is this one. A second call does nothing. */
  void walk(int first) {
    if (visited > 0) {
      return;
    }
    Node root = nodes[0];
    root.ends[0] = evidence.size;
    root.entries = words == 1 ? evidence.escapes : new long[evidence.size];
    for (int example = 0; words > 1 && example < evidence.size; example++) {
      root.entries[example] = example;
    }
    for (int c = first + 1; c < space.size(); c++) {
      PredicateSpace.addAtoms(root.allowed, c, space.get(c).outcomes());
    }
    // Where swapping maps the comparison to itself, >= and > only mirror <= and <.
    Comparison comparison = space.get(first);
    if (comparison.ordered() && comparison.twin() != first) {
      descend(0, Candidate.SLOTS * first + Comparison.LESS);
      PredicateSpace.addAtoms(root.allowed, first, 1 << Comparison.LESS);
    }
    descend(0, Candidate.SLOTS * first + Comparison.EQUAL);
    PredicateSpace.addAtoms(root.allowed, first, comparison.outcomes());
    descend(0, Candidate.SLOTS * first + Comparison.GREATER);
  }

  private void descend(int depth, int atom) {
    if (++visited % NODES_PER_CHECK == 0) {
      execution.check();
    }
    if (depth == SHARED_DEPTH && !claimSubtree()) {
      return;
    }
    Node parent = nodes[depth];
    Node child = nodes[depth + 1];
    atoms[depth] = atom;
    admit(parent, child, atom);
    if (!canReachLevel(child)) {
      return;
    }
    if (child.entries.length <= parent.ends[depth]) {
      child.entries = new long[parent.ends[depth] + 1];
    }
    int open = keep(parent.entries, 0, parent.ends[0], atom, false, child, 0);
    cutShort |= open != 0 && child.predicates == level;
    if (open == parent.ends[0] || open == STUCK || child.predicates + open < level) {
      return;
    }
    if (open == 0) {
      found.add(space.canonical(Candidate.of(atoms, depth + 1)));
    } else if (keepOwn(parent, child, depth, atom, open)) {
      branch(child, depth + 1);
    }
  }

  private boolean claimSubtree() {
    if (ticket < subtrees) {
      ticket = tickets.getAndIncrement();
    }
    return ticket == subtrees++;
  }

  /** Works out which atoms may follow this one. */
  private void admit(Node parent, Node child, int atom) {
    int comparison = atom / Candidate.SLOTS;
    boolean isSecond = PredicateSpace.atomsOf(parent.inUse, 0, comparison) != 0;
    child.predicates = parent.predicates + (isSecond ? 0 : 1);
    for (int w = 0; w < words; w++) {
      child.inUse[w] = parent.inUse[w];
      child.allowed[w] = parent.allowed[w];
    }
    PredicateSpace.addAtoms(child.inUse, comparison, 0b111);
    child.allowed[atom >>> 6] &= ~(1L << atom);
    if (isSecond || !space.get(comparison).ordered()) {
      // One more would forbid every outcome.
      child.allowed[atom >>> 6] &= ~(0b111L << (Candidate.SLOTS * comparison));
    }
    child.live = 0;
    for (int w = 0; w < words; w++) {
      child.allowed[w] &= child.predicates == level ? child.inUse[w] : -1;
      child.liveWords[child.live] = w;
      child.live += child.allowed[w] == 0 ? 0 : 1;
    }
  }

  private boolean canReachLevel(Node node) {
    int reachable = node.predicates;
    for (int w = 0; w < words; w++) {
      long fresh = node.allowed[w] & ~node.inUse[w];
      reachable += Long.bitCount((fresh | fresh >>> 1 | fresh >>> 2) & FIRST_SLOTS);
    }
    return reachable >= level;
  }

  /**
   * Lists for each atom the counterexamples that it alone escapes, and bars each atom that escapes
   * all of one list. A list is dropped once it has one that no allowed atom escapes, since its atom
   * is then needed whatever follows. Returns false if the level has come out of reach.
   */
  private boolean keepOwn(Node parent, Node child, int depth, int atom, int open) {
    child.ends[0] = open;
    for (int list = 0; list <= depth; list++) {
      int from = list == 0 ? 0 : parent.ends[list - 1];
      int start = child.ends[list];
      int end = keep(parent.entries, from, parent.ends[list], atom, list == 0, child, start);
      child.ends[list + 1] = end == STUCK ? start : end;
      if (end > start) {
        barCommonEscapes(child, start, end);
        if (!canReachLevel(child)) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * Appends the entries of a range that the atom escapes, or those that it does not. Returns the
   * new end, or {@link #STUCK} at the first of them that no allowed atom escapes.
   */
  private int keep(
      long[] entries, int from, int to, int atom, boolean escaped, Node child, int at) {
    long[] kept = child.entries;
    long flip = escaped ? 0 : -1;
    int end = at;
    if (words == 1) {
      long passes = child.allowed[0] | 1L << atom;
      long flipAtom = ~flip & 1L << atom;
      for (int i = from; i < to; i++) {
        long entry = entries[i];
        if (((entry ^ flipAtom) & passes) == 0) {
          return STUCK;
        }
        kept[end] = entry;
        end += (int) ((entry ^ flip) >>> atom) & 1;
      }
      return end;
    }
    for (int i = from; i < to; i++) {
      if (((word(entries[i], atom >>> 6) ^ flip) >>> atom & 1) != 0) {
        if (escapeCount(entries[i], child, 1) == 0) {
          return STUCK;
        }
        kept[end++] = entries[i];
      }
    }
    return end;
  }

  private void branch(Node node, int depth) {
    long best = 0;
    int fewest = Integer.MAX_VALUE;
    for (int i = 0; i < node.ends[0] && fewest > 1; i++) {
      int count = escapeCount(node.entries[i], node, fewest);
      if (count < fewest) {
        fewest = count;
        best = node.entries[i];
      }
    }
    for (int w = 0; w < words; w++) {
      node.branches[w] = node.allowed[w] & word(best, w);
      node.allowed[w] &= ~node.branches[w];
    }
    for (int w = 0; w < words; w++) {
      for (long rest = node.branches[w]; rest != 0; rest &= rest - 1) {
        descend(depth, Long.SIZE * w + Long.numberOfTrailingZeros(rest));
        node.allowed[w] |= Long.lowestOneBit(rest);
      }
    }
  }

  /** An atom that escapes all of an earlier atom's own counterexamples would make that one idle. */
  private void barCommonEscapes(Node node, int from, int to) {
    for (int w = 0; w < words; w++) {
      long common = node.allowed[w];
      for (int i = from; i < to && common != 0; i++) {
        common &= word(node.entries[i], w);
      }
      node.allowed[w] &= ~common;
    }
  }

  /** How many allowed atoms escape an entry. It may stop counting at {@code enough}. */
  private int escapeCount(long entry, Node node, int enough) {
    if (words == 1) {
      return Long.bitCount(entry & node.allowed[0]);
    }
    int count = 0;
    for (int i = 0; i < node.live && count < enough; i++) {
      int w = node.liveWords[i];
      count += Long.bitCount(word(entry, w) & node.allowed[w]);
    }
    return count;
  }

  private long word(long entry, int index) {
    return words == 1 ? entry : evidence.escapes[(int) entry * words + index];
  }
}
