package org.rapidash.verify.block;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Execution;
import org.rapidash.table.Encoder;
import org.rapidash.table.Encoding;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;

/** Decides most pairs of one group's blocks from their summaries, without reading their rows. */
public final class BlockPairs {
  /** Which pairs of rows from two blocks violate a rule, or satisfy one of its joins. */
  public enum Violating {
    NONE,
    UNKNOWN,
    ALL
  }

  private final List<Summary> summaries;
  private final List<Join> joins;
  private final List<Encoding> codes = new ArrayList<>();
  private final int[] starts;

  /** {@code extremes} has the rows that the summaries name, end to end. */
  public BlockPairs(
      Constraint rule, List<Summary> summaries, Relation extremes, Execution execution) {
    this.summaries = summaries;
    joins = rule.analysis().joins();
    starts = new int[summaries.size()];
    for (int block = 1; block < starts.length; block++) {
      starts[block] = starts[block - 1] + summaries.get(block - 1).extremes().length;
    }
    // Where missing values are skipped, no extreme is one.
    Evaluator evaluator = new Evaluator(extremes, NullMode.VALUE, execution);
    for (Join join : joins) {
      codes.add(Encoder.encode(evaluator.operands(rule, join), true, execution));
    }
  }

  /** The number of pairs with s from one block and t from another. */
  public long pairs(int sBlock, int tBlock) {
    return (long) summaries.get(sBlock).sRows() * summaries.get(tBlock).tRows();
  }

  public Violating judge(int sBlock, int tBlock) {
    if (pairs(sBlock, tBlock) == 0) {
      return Violating.NONE;
    }
    Violating violating = Violating.ALL;
    for (int join = 0; join < joins.size() && violating != Violating.NONE; join++) {
      Violating own = judge(sBlock, tBlock, join);
      violating = own == Violating.ALL ? violating : own;
    }
    return violating;
  }

  /** The same for one of the rule's joins, and blocks that have pairs. */
  public Violating judge(int sBlock, int tBlock, int join) {
    int s = starts[sBlock] + Summary.ROWS_PER_JOIN * join;
    int t = starts[tBlock] + Summary.ROWS_PER_JOIN * join + 2;
    Encoding both = codes.get(join);
    int lowest = Long.signum(Long.compare(both.s().key(s), both.t().key(t + 1)));
    int highest = Long.signum(Long.compare(both.s().key(s + 1), both.t().key(t)));
    int accepted = 0;
    for (int order = lowest; order <= highest; order++) {
      accepted += joins.get(join).operator().accepts(order) ? 1 : 0;
    }
    if (accepted == 0) {
      return Violating.NONE;
    }
    return accepted == highest - lowest + 1 ? Violating.ALL : Violating.UNKNOWN;
  }
}
