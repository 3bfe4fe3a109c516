package org.rapidash.verify.screen;

import java.util.function.Function;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.table.Encoding;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Operands;
import org.rapidash.verify.plan.Plan;

/**
 * Numbers the values of an equality from zero up to {@code count}.
 *
 * <p>Keys in a narrow range need only a subtraction. Measuring that range would take as long as
 * many a screen, so it is guessed from a sample, and a key outside the guess ends the attempt.
 *
 * @param readers gives one thread its reader of one side
 */
record DenseKey(Function<Side, KeyReader> readers, long count) {
  private static final int SAMPLED_RUNS = 64;

  /** A guess is wider than its sample by this share at each end. */
  private static final int MARGIN_SHARE = 32;

  /** A key lies outside the guessed range. */
  static final class Stray extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final transient KeyColumn column;

    private Stray(KeyColumn column) {
      super(null, null, false, false);
      this.column = column;
    }

    /** Makes sure that the next attempt needs no guess for this column. */
    void measure(Execution execution) {
      column.range(execution);
    }
  }

  /** Null, or one with a count above {@code limit}, if none fits. */
  static DenseKey of(Plan plan, Operands operands, boolean ordered, long limit, boolean mayEncode) {
    Encoding known = plan.table().peekEncoding(operands, ordered);
    if (known == null && Values.canReadKeys(plan, operands)) {
      KeyColumn s = (KeyColumn) operands.s();
      KeyColumn t = (KeyColumn) operands.t();
      KeyColumn.Range sRange = likelyRange(s, limit, plan.execution());
      KeyColumn.Range tRange = s == t ? sRange : likelyRange(t, limit, plan.execution());
      KeyColumn.Range both = sRange.union(tRange);
      if (both.width() <= limit) {
        KeyReader sOffsets = offsets(s, both, isGuess(sRange, s));
        KeyReader tOffsets = offsets(t, both, isGuess(tRange, t));
        return new DenseKey(
            side -> side == Side.S ? sOffsets : tOffsets, Math.max(1, both.width()));
      }
    }
    Encoding codes =
        known == null && mayEncode
            ? plan.table().encoding(operands, ordered, plan.execution())
            : known;
    return codes == null || !codes.s().isDense()
        ? null
        : new DenseKey(side -> side == Side.S ? codes.s() : codes.t(), codes.s().size());
  }

  /** A record's own {@code equals} is generated on first use, which a first call would wait for. */
  private static boolean isGuess(KeyColumn.Range range, KeyColumn column) {
    KeyColumn.Range known = column.knownRange();
    return known == null || known.min() != range.min() || known.max() != range.max();
  }

  private static KeyColumn.Range likelyRange(KeyColumn column, long limit, Execution execution) {
    if (column.knownRange() != null) {
      return column.knownRange();
    }
    if (column.hasMissing(execution)) {
      // The first rows often show that the keys are too far apart, and spare a pass.
      KeyColumn.Range first = column.head(Math.min(column.rows(), Long.SIZE)).range(execution);
      return first.width() > limit ? first : column.range(execution);
    }
    KeyColumn.Range sampled = column.sampledRange(execution.threshold(SAMPLED_RUNS));
    if (sampled.width() > limit) {
      return sampled;
    }
    KeyColumn.Range guess = sampled.widened(sampled.width() / MARGIN_SHARE);
    return guess.width() <= limit ? guess : column.range(execution);
  }

  /** From a measured range only the arbitrary keys of missing rows stray, which does no harm. */
  private static KeyReader offsets(KeyColumn column, KeyColumn.Range range, boolean guessed) {
    return (from, count, out) -> {
      column.read(from, count, out);
      if (!subtract(out, count, range.min(), range.width() - 1) && guessed) {
        throw new Stray(column);
      }
    };
  }

  /** Returns whether all results lie between zero and {@code last}. */
  private static boolean subtract(long[] keys, int count, long least, long last) {
    long signs = 0;
    for (int i = 0; i < count; i++) {
      long offset = keys[i] - least;
      keys[i] = offset;
      signs |= offset | (last - offset);
    }
    return signs >= 0;
  }
}
