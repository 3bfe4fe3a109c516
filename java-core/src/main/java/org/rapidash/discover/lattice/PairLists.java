package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.GroupPairs;
import org.rapidash.discover.space.PairSample;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.table.Operands;
import org.rapidash.table.Partition;
import org.rapidash.table.Relation;

/**
 * Complete lists of the pairs that agree on a few selective columns. Every violation of a candidate
 * with those equalities is on the list, so the candidate is verified on bitmaps, 64 pairs at a
 * time. Deep in the lattice thousands of candidates share one list.
 */
final class PairLists {
  /** Comparing this many pairs on one column costs about as much as one verification. */
  private static final long PAIRS_PER_ROW = 3;

  private static final int MAX_PAIRS = 1 << 18;

  private static final long CACHE_BYTES = 128L << 20;

  private final PredicateSpace space;
  private final Relation table;
  private final NullMode nulls;
  private final Execution execution;
  private final Cache<PairSample> lists =
      new Cache<>(Math.min(CACHE_BYTES, Runtime.getRuntime().maxMemory() / 16));

  PairLists(PredicateSpace space, Relation table, NullMode nulls, Execution execution) {
    this.space = space;
    this.table = table;
    this.nulls = nulls;
    this.execution = execution;
  }

  /** The list for the fewest of the candidate's equalities that give a short one, or null. */
  PairSample covering(Candidate candidate) {
    record Equality(Operands operands, long pairs) {}
    List<Equality> equalities = new ArrayList<>();
    for (Operands operands : space.operands(space.grouping(candidate), table, execution)) {
      equalities.add(new Equality(operands, partition(List.of(operands)).pairs()));
    }
    equalities.sort(Comparator.comparingLong(Equality::pairs));
    List<Operands> chosen = new ArrayList<>();
    for (Equality equality : equalities) {
      chosen.add(equality.operands());
      Partition partition = partition(chosen);
      if (partition.pairs()
          <= Math.min(execution.threshold(MAX_PAIRS), PAIRS_PER_ROW * table.rows())) {
        return lists.get(chosen, execution, () -> list(partition));
      }
    }
    return null;
  }

  private Partition partition(List<Operands> equalities) {
    return table.partitions(nulls).of(equalities, execution);
  }

  private PairSample list(Partition partition) {
    GroupPairs pairs = new GroupPairs(partition, 1);
    return new PairSample(space, table, nulls, execution, pairs.s(), pairs.t());
  }
}
