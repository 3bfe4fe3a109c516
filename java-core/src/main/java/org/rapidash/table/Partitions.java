package org.rapidash.table;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;

/** A table's partitions, each refined from the smallest one at hand, and kept under a budget. */
public final class Partitions {
  private final Relation table;
  private final boolean skipMissing;
  private final Cache<Partition> cache;

  Partitions(Relation table, boolean skipMissing, Cache<Partition> cache) {
    this.table = table;
    this.skipMissing = skipMissing;
    this.cache = cache;
  }

  /** The pairs that satisfy all these equalities, which must come from this table. */
  public Partition of(List<Operands> equalities, Execution execution) {
    return cache.get(key(equalities), execution, () -> build(equalities, execution));
  }

  /**
   * The most entries that {@link #of} would have to read, going by the partitions at hand: its own,
   * or one that lacks a single equality.
   */
  public int knownSize(List<Operands> equalities) {
    Partition own = cache.peek(key(equalities));
    if (own != null) {
      return own.size();
    }
    int size = table.rows();
    for (Operands equality : equalities) {
      Partition parent = cache.peek(key(without(equalities, equality)));
      size = parent == null ? size : Math.min(size, parent.size());
    }
    return size;
  }

  private Object key(List<Operands> equalities) {
    return List.of(skipMissing, Set.copyOf(equalities));
  }

  private Partition build(List<Operands> equalities, Execution execution) {
    if (equalities.isEmpty()) {
      return Partition.whole(table.rows());
    }
    Operands last = lastToApply(equalities, execution);
    Encoding encoding = table.encoding(last, false, execution);
    if (equalities.size() == 1
        && last.isOneColumn()
        && CountingPartition.suits(encoding.s(), execution)) {
      return CountingPartition.of(encoding.s(), skipMissing, execution);
    }
    Partition base = of(without(equalities, last), execution);
    if (!last.isOneColumn() && !base.isTwoSided()) {
      base = base.withBothSides();
    }
    return Refinement.refine(base, encoding, skipMissing, execution);
  }

  private Operands lastToApply(List<Operands> equalities, Execution execution) {
    // Equalities between two columns come last, in their given order, so that the order of the
    // groups that can share a row never depends on what is cached.
    Operands best = null;
    for (Operands equality : equalities) {
      best = equality.isOneColumn() ? best : equality;
    }
    if (best != null) {
      return best;
    }
    int smallest = Integer.MAX_VALUE;
    for (Operands equality : equalities) {
      Partition parent = cache.peek(key(without(equalities, equality)));
      if (parent != null && parent.size() < smallest) {
        best = equality;
        smallest = parent.size();
      }
    }
    if (best != null && smallest < table.rows() - table.rows() / 8) {
      return best;
    }
    // Columns with many values go first: they strip the most rows, for the most rules.
    return equalities.stream()
        .min(Comparator.comparingLong(equality -> codeCount(equality, execution)))
        .orElseThrow();
  }

  private long codeCount(Operands equality, Execution execution) {
    Codes codes = table.encoding(equality, false, execution).s();
    return codes.isDense() ? codes.size() : Long.MAX_VALUE;
  }

  private static List<Operands> without(List<Operands> equalities, Operands left) {
    List<Operands> rest = new ArrayList<>(equalities);
    rest.remove(left);
    return rest;
  }
}
