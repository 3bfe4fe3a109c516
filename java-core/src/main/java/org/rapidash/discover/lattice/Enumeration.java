package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * Lists the most general candidates that escape all stored counterexamples, for one number of
 * predicates and one first comparison.
 *
 * <p>They are minimal hitting sets, found by MMCS (Murakami and Uno): take a counterexample that is
 * not escaped yet, try each atom that escapes it, and never take an atom that would leave an
 * earlier one with no counterexample of its own. Each depth keeps those lists, which shrink
 * quickly.
 */
final class Enumeration {
  /** How many open counterexamples are looked at to find one with few escapes. */
  private static final int CHOICES = 64;

  private static final int NODES_PER_CHECK = 256;

  /** The state after some atoms. */
  private final class Node {
    /** First the open counterexamples, then for each atom those that it alone escapes. */
    int[] examples = new int[0];

    final int[] ends;
    final long[] allowed = new long[words];
    final long[] branches = new long[words];

    /** All atoms of the comparisons in use. */
    final long[] inUse = new long[words];

    int predicates;

    Node(int depth) {
      ends = new int[depth + 1];
    }
  }

  private final PredicateSpace space;
  private final long[] escapes;
  private final int words;
  private final int level;
  private final Execution execution;
  private final List<Node> nodes = new ArrayList<>();
  private final int[] atoms;
  private final long[] common;
  private final TreeSet<Candidate> found = new TreeSet<>();
  private final Counterexamples.Snapshot snapshot;
  private boolean cutShort;
  private int visited;

  Enumeration(
      PredicateSpace space,
      Counterexamples.Snapshot snapshot,
      int level,
      int first,
      Execution execution) {
    this.space = space;
    this.snapshot = snapshot;
    this.escapes = snapshot.escapes;
    this.words = snapshot.words;
    this.level = level;
    this.execution = execution;
    atoms = new int[2 * level];
    common = new long[words];
    // A candidate that starts at the second twin is the swapped form of one from the first.
    if (space.get(first).twin() >= first) {
      start(first);
    }
  }

  /** The counterexamples that all candidates escape. */
  int examplesSeen() {
    return snapshot.size;
  }

  /** Whether there may be candidates with more predicates. */
  boolean wasCutShort() {
    return cutShort;
  }

  /** The candidates in their order, in lists that share their comparisons. */
  List<List<Candidate>> families() {
    List<List<Candidate>> families = new ArrayList<>();
    Candidate previous = Candidate.EMPTY;
    for (Candidate candidate : found) {
      if (candidate.compareComparisons(previous) != 0) {
        families.add(new ArrayList<>());
      }
      families.get(families.size() - 1).add(candidate);
      previous = candidate;
    }
    return families;
  }

  private void start(int first) {
    Node root = node(0);
    root.examples = IntList.range(snapshot.size);
    root.ends[0] = snapshot.size;
    for (int c = first + 1; c < space.size(); c++) {
      PredicateSpace.addAtoms(root.allowed, c, space.get(c).outcomes());
    }
    Comparison comparison = space.get(first);
    for (int outcome = Comparison.LESS; outcome >= 0; outcome--) {
      int atom = Candidate.SLOTS * first + outcome;
      boolean mirrorsGreater = outcome == Comparison.LESS && comparison.twin() == first;
      if ((comparison.outcomes() >> outcome & 1) != 0 && !mirrorsGreater) {
        descend(0, atom);
      }
      // With "not less" barred until now, > is never listed beside its mirror image <.
      if (outcome == Comparison.EQUAL) {
        PredicateSpace.addAtoms(root.allowed, first, comparison.outcomes() & ~1);
      } else if (outcome == Comparison.LESS && comparison.twin() != first && comparison.ordered()) {
        PredicateSpace.addAtoms(root.allowed, first, 1 << outcome);
      }
    }
  }

  private Node node(int depth) {
    if (depth == nodes.size()) {
      nodes.add(new Node(depth));
    }
    return nodes.get(depth);
  }

  private void descend(int depth, int atom) {
    if (++visited % NODES_PER_CHECK == 0) {
      execution.check();
    }
    Node parent = nodes.get(depth);
    Node child = node(depth + 1);
    atoms[depth] = atom;
    admit(parent, child, atom);
    if (child.predicates == level && isDeadEnd(parent, child, atom)) {
      cutShort = true;
      return;
    }
    if (!filter(parent, child, depth, atom)) {
      return;
    }
    if (child.ends[0] == 0) {
      if (child.predicates == level) {
        found.add(space.canonical(Candidate.of(atoms, depth + 1)));
      }
      return;
    }
    cutShort |= child.predicates == level;
    if (child.predicates + child.ends[0] >= level) {
      branch(child, depth + 1);
    }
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
    PredicateSpace.addAtoms(child.inUse, comparison, space.get(comparison).outcomes());
    child.allowed[atom >>> 6] &= ~(1L << atom);
    if (isSecond || !space.get(comparison).ordered()) {
      // One more would forbid every outcome.
      child.allowed[atom >>> 6] &= ~(0b111L << Candidate.SLOTS * comparison);
    }
    for (int w = 0; w < words && child.predicates == level; w++) {
      child.allowed[w] &= child.inUse[w];
    }
  }

  /** Whether a counterexample stays open whatever follows. Most leaves end here, within a few. */
  private boolean isDeadEnd(Node parent, Node child, int atom) {
    for (int i = 0; i < parent.ends[0]; i++) {
      int example = parent.examples[i];
      if (escapes(example, atom) == 0 && escapeCount(example, child.allowed) == 0) {
        return true;
      }
    }
    return false;
  }

  /** Fills the child's lists. Returns false if the new atom has no counterexample of its own. */
  private boolean filter(Node parent, Node child, int depth, int atom) {
    int[] from = parent.examples;
    if (child.examples.length <= parent.ends[depth]) {
      child.examples = new int[parent.ends[depth] + 1];
    }
    int[] to = child.examples;
    int size = 0;
    for (int list = 0, i = 0; list <= depth; list++) {
      for (int end = parent.ends[list]; i < end; i++) {
        to[size] = from[i];
        size += 1 - escapes(from[i], atom);
      }
      child.ends[list] = size;
    }
    for (int i = 0; i < parent.ends[0]; i++) {
      to[size] = from[i];
      size += escapes(from[i], atom);
    }
    child.ends[depth + 1] = size;
    return size > child.ends[depth];
  }

  private void branch(Node node, int depth) {
    for (int list = 1; list <= depth; list++) {
      barCommonEscapes(node, node.ends[list - 1], node.ends[list]);
    }
    int best = 0;
    int fewest = Integer.MAX_VALUE;
    for (int i = 0; i < Math.min(node.ends[0], CHOICES) && fewest > 1; i++) {
      int count = escapeCount(node.examples[i], node.allowed);
      if (count < fewest) {
        fewest = count;
        best = node.examples[i];
      }
    }
    for (int w = 0; w < words; w++) {
      node.branches[w] = node.allowed[w] & escapes[best * words + w];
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
    System.arraycopy(node.allowed, 0, common, 0, words);
    for (int i = from; i < to; i++) {
      long any = 0;
      for (int w = 0; w < words; w++) {
        common[w] &= escapes[node.examples[i] * words + w];
        any |= common[w];
      }
      if (any == 0) {
        return;
      }
    }
    for (int w = 0; w < words; w++) {
      node.allowed[w] &= ~common[w];
    }
  }

  private int escapes(int example, int atom) {
    return (int) (escapes[example * words + (atom >>> 6)] >>> atom) & 1;
  }

  private int escapeCount(int example, long[] among) {
    int count = 0;
    for (int w = 0; w < words; w++) {
      count += Long.bitCount(escapes[example * words + w] & among[w]);
    }
    return count;
  }
}
