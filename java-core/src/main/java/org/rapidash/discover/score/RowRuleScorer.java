package org.rapidash.discover.score;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Outcomes;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.CrossOutcomes;
import org.rapidash.discover.space.ValueCounts;
import org.rapidash.support.Execution;
import org.rapidash.support.Lazy;
import org.rapidash.support.RowSet;
import org.rapidash.table.Column;
import org.rapidash.table.Encoder;
import org.rapidash.table.Encoding;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;

/**
 * Scores a comparison within a row by the rows that would break it if one column were shuffled.
 *
 * <p>All pairs of values among m sampled rows are counted. With m at least twice the root of the
 * table's rows, each expected violation shows as four such pairs.
 */
public final class RowRuleScorer {
  private static final int SAMPLED_ROWS = 1 << 12;

  /** An estimate within this factor of the threshold is replaced by an exact count. */
  private static final double DOUBT = 4;

  private final Relation table;
  private final long allRows;
  private final NullMode nulls;
  private final Execution execution;
  private final double tolerance;
  private final double threshold;
  private final Lazy<Relation> sample = new Lazy<>();
  private final Map<Column, Lazy<ValueCounts>> valueCounts = new ConcurrentHashMap<>();

  /** A scorer for a search among this many columns. */
  public RowRuleScorer(
      Population population, int columns, NullMode nulls, double tolerance, Execution execution) {
    this.tolerance = tolerance;
    table = population.sample();
    allRows = population.rows();
    this.nulls = nulls;
    this.execution = execution;
    threshold = Score.threshold(Math.log(1.5 * columns * columns));
  }

  /** A quick look at one pair of columns, good for all operators. */
  public Chance chance(Comparison comparison) {
    int wanted = Math.max(SAMPLED_ROWS, 2 * (int) Math.sqrt((double) allRows));
    return new Chance(
        comparison,
        table.rows() <= 2 * wanted
            ? table
            : sample.get(execution, () -> table.take(Sampling.rows(table.rows(), wanted))),
        /* isGlance= */ true);
  }

  Score score(Comparison comparison, int forbidden, long exceptions) {
    return chance(comparison).score(forbidden, exceptions);
  }

  /** What shuffling would do to two columns. */
  public final class Chance {
    private final Comparison comparison;
    private final boolean exact;

    /** Whether all pairs of columns are looked at on these rows, and so share their values. */
    private final boolean isGlance;

    private final RowSet rows;
    private final Lazy<CrossOutcomes> outcomes = new Lazy<>();
    private final Lazy<CrossOutcomes> ofAllValues = new Lazy<>();
    private final double rowsPerPair;
    private final Relation part;
    private final Map<Integer, Boolean> likeness = new HashMap<>();

    private Chance(Comparison comparison, Relation part, boolean isGlance) {
      this.isGlance = isGlance;
      this.comparison = comparison;
      this.part = part;
      exact = part == table;
      Column left = part.column(comparison.left().column());
      Column right = part.column(comparison.right().column());
      rows =
          nulls == NullMode.SKIP
              ? left.present(execution).and(right.present(execution))
              : RowSet.ALL;
      int counted = Math.max(1, rows.count(part.rows()));
      rowsPerPair = (double) allRows / Math.max(1, part.rows()) / counted;
    }

    private double expected(int forbidden) {
      return rows == RowSet.ALL && isGlance
          ? atMost(forbidden)
          : rowsPerPair * outcomes.get(execution, this::countRows).count(~forbidden);
    }

    private CrossOutcomes countRows() {
      Column left = part.column(comparison.left().column());
      Column right = part.column(comparison.right().column());
      return CrossOutcomes.of(
          Operands.of(left, right, execution), comparison.ordered(), rows, execution);
    }

    /** Also counts the values of rows that lack the other column, so that pairs share the work. */
    private double atMost(int forbidden) {
      return rowsPerPair * ofAllValues.get(execution, this::countValues).count(~forbidden);
    }

    private CrossOutcomes countValues() {
      return CrossOutcomes.of(
          valuesOf(comparison.left().column()),
          valuesOf(comparison.right().column()),
          comparison.ordered(),
          execution);
    }

    private ValueCounts valuesOf(String name) {
      return valueCounts
          .computeIfAbsent(part.column(name), column -> new Lazy<>())
          .get(execution, () -> new ValueCounts(part, name, nulls, execution));
    }

    private double least() {
      return exact ? threshold : threshold / DOUBT;
    }

    /** A cheap test that all pass which {@link #mayBeMeaningful}. */
    public boolean rangesOverlap(int forbidden) {
      return atMost(forbidden) >= least();
    }

    /** Whether the rule is worth verifying on a large table. */
    public boolean mayBeMeaningful(int forbidden) {
      return expected(forbidden) >= least() && areAlike(forbidden);
    }

    /** Whether the columns are of a sort, so that the rule says more than their ranges do. */
    private boolean areAlike(int forbidden) {
      int violating = comparison.outcomes() & ~forbidden;
      int unequal = violating & Outcomes.UNEQUAL;
      return unequal == (comparison.outcomes() & Outcomes.UNEQUAL)
          || likeness.computeIfAbsent(unequal, this::judgeLikeness);
    }

    private boolean judgeLikeness(int violatingOrder) {
      Column left = part.column(comparison.left().column());
      Column right = part.column(comparison.right().column());
      int[] filled =
          left.present(execution).and(right.present(execution)).toBitmap(part.rows()).toArray();
      int[] sampled =
          Arrays.stream(Sampling.rows(filled.length, SAMPLED_ROWS)).map(i -> filled[i]).toArray();
      Encoding codes =
          Encoder.encode(
              Operands.of(left.take(sampled), right.take(sampled), execution),
              comparison.ordered(),
              execution);
      long[] first = new long[sampled.length];
      long[] second = new long[sampled.length];
      codes.s().read(0, sampled.length, first);
      codes.t().read(0, sampled.length, second);
      return switch (violatingOrder) {
        case Outcomes.GREATER -> Closeness.isBound(first, second);
        case Outcomes.LESS -> Closeness.isBound(second, first);
        default -> Closeness.shareDomain(first, second);
      };
    }

    public Score score(int forbidden, long exceptions) {
      double expected = expected(forbidden);
      if (!exact && mayBeMeaningful(forbidden) && expected < DOUBT * threshold) {
        return new Chance(comparison, table, /* isGlance= */ false).score(forbidden, exceptions);
      }
      // Where even shuffled columns would pass, the exceptions must be as few as chance errors
      // give.
      boolean swallowed = expected <= tolerance * allRows;
      double tolerated = Math.min(Score.TOLERATED_SHARE, swallowed ? 2 * tolerance : 1) * expected;
      return new Score(
          expected,
          expected - 2.0 * exceptions >= threshold
              && exceptions <= tolerated
              && areAlike(forbidden));
    }
  }
}
