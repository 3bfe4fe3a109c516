package org.rapidash.spark;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.support.Execution;
import org.rapidash.verify.block.BlockPairs;
import org.rapidash.verify.block.Summary;
import org.rapidash.verify.plan.Plan;

/** A block's summary on its way to the driver, with the rows that it names. */
record BlockSummary(Summary summary, Rows extremes) implements Serializable {
  static BlockSummary of(Rows block, Constraint rule, Plan plan) {
    Summary summary = Summary.of(rule, plan);
    return new BlockSummary(summary, block.take(IntStream.of(summary.extremes()), block.fields()));
  }

  static BlockPairs pairs(Constraint rule, List<BlockSummary> group, Execution execution) {
    Rows all = new Rows(group.get(0).extremes.fields());
    group.forEach(block -> all.addAll(block.extremes));
    return new BlockPairs(
        rule, group.stream().map(BlockSummary::summary).toList(), all.table(), execution);
  }
}
