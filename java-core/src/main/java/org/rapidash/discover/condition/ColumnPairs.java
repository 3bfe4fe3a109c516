package org.rapidash.discover.condition;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Statements;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;
import org.rapidash.discover.sample.Tail;
import org.rapidash.discover.score.Closeness;
import org.rapidash.table.Family;
import org.rapidash.table.Scale;

/** Finds how two columns of a row bound each other: {@code a <= b}, {@code b - a <= 7}, a != b. */
public final class ColumnPairs {
  /** The rows that show whether two columns are alike. */
  private static final int JUDGED_ROWS = 2048;

  /** With fewer values, a limit on a difference is what the ranges leave. */
  private static final int FEWEST_VALUES = 12;

  private static final int INSIDE_PER_EXCEPTION = 15;

  private static final double[] TIME_UNITS = {86_400, 3_600, 60, 1};

  /** Two columns, in the rows that have both. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Pair(Feature low, Feature high, double[] lows, double[] highs) {
    Pair flipped() {
      return new Pair(/* low= */ high, /* high= */ low, /* lows= */ highs, /* highs= */ lows);
    }

    int rows() {
      return lows.length;
    }

    double[] gaps() {
      double[] gaps = new double[rows()];
      Arrays.setAll(gaps, row -> highs[row] - lows[row]);
      return gaps;
    }

    /** The rows whose difference, with another row's where {@code shift} is 1, is in a range. */
    int count(int shift, double least, double most) {
      int count = 0;
      for (int row = shift; row < lows.length; row++) {
        double gap = highs[row] - lows[row - shift];
        count += gap >= least && gap <= most ? 1 : 0;
      }
      return count;
    }
  }

  private final Sample sample;
  private final Requirement requirement;
  private final boolean limitsOffsets;
  private final List<double[]> values;

  private ColumnPairs(Sample sample, Leniency leniency, boolean limitsOffsets) {
    this.sample = sample;
    this.limitsOffsets = limitsOffsets;
    requirement = Requirement.of(sample, leniency);
    values = sample.features().stream().map(ColumnPairs::comparableValues).toList();
  }

  public static List<Proposal> comparisons(Sample sample, Leniency leniency) {
    return new ColumnPairs(sample, leniency, false).find();
  }

  public static List<Proposal> offsets(Sample sample, Leniency leniency) {
    return new ColumnPairs(sample, leniency, true).find();
  }

  /** Text is told apart by a hash, which is good enough to propose a rule. */
  private static double[] comparableValues(Feature feature) {
    if (feature.isQuantity()) {
      return feature.values();
    }
    if (feature.family() != Family.TEXT || feature.size() < 3) {
      return new double[0];
    }
    double[] byCode = new double[feature.size() + 1];
    Arrays.setAll(
        byCode, code -> code < feature.size() ? feature.text(code).hashCode() : Double.NaN);
    return Arrays.stream(feature.codes()).mapToDouble(code -> byCode[code]).toArray();
  }

  private List<Proposal> find() {
    return sample
        .execution()
        .flatMap(
            IntStream.range(0, values.size()).boxed().toList(),
            first ->
                IntStream.range(first + 1, values.size())
                    .boxed()
                    .flatMap(second -> between(first, second).stream())
                    .toList());
  }

  private List<Proposal> between(int first, int second) {
    sample.execution().check();
    Feature a = sample.feature(first);
    Feature b = sample.feature(second);
    double[] x = values.get(first);
    double[] y = values.get(second);
    if (a.family() != b.family()
        || a.isQuantity() != b.isQuantity()
        || Math.min(x.length, y.length) == 0
        || Math.min(a.size(), b.size()) < 3) {
      return List.of();
    }
    double[] lows = new double[x.length];
    double[] highs = new double[x.length];
    int size = 0;
    for (int row = 0; row < x.length; row++) {
      lows[size] = x[row];
      highs[size] = y[row];
      size += Double.isFinite(x[row] - y[row]) ? 1 : 0;
    }
    Pair pair = new Pair(a, b, Arrays.copyOf(lows, size), Arrays.copyOf(highs, size));
    List<Proposal> found = new ArrayList<>();
    for (Pair each : a.isQuantity() ? List.of(pair, pair.flipped()) : List.<Pair>of()) {
      (limitsOffsets ? offset(each) : bound(each)).ifPresent(found::add);
    }
    if (found.isEmpty() && !limitsOffsets) {
      sameness(pair).ifPresent(found::add);
    }
    return found;
  }

  private boolean isBorneOut(int exceptions, double expected) {
    return expected >= requirement.fewest() && requirement.tolerates(exceptions, expected);
  }

  private Optional<Proposal> bound(Pair pair) {
    int exceptions = pair.count(0, Double.NEGATIVE_INFINITY, -Double.MIN_VALUE);
    if (!requirement.tolerates(exceptions, pair.rows())) {
      return Optional.empty();
    }
    int expected = pair.count(1, Double.NEGATIVE_INFINITY, -Double.MIN_VALUE);
    if (!isBorneOut(exceptions, expected)
        || !breaksOff(pair, exceptions)
        || !Closeness.isBound(keys(pair.lows()), keys(pair.highs()))) {
      return Optional.empty();
    }
    // Strict only if ties are missed: many rows are just one step apart.
    double step = Math.max(pair.low().precision().grain(), pair.high().precision().grain());
    boolean isStrict =
        pair.count(0, 0, 0) == 0 && pair.count(0, 0, 1.5 * step) >= 2 * requirement.fewest();
    return Optional.of(
        propose(pair, isStrict ? Operator.LT : Operator.LE, Proposal.Form.COMPARISON, expected));
  }

  /** Slips fall anywhere. Exceptions that trail off beyond the edge are the tail of a tendency. */
  private static boolean breaksOff(Pair pair, int exceptions) {
    if (exceptions == 0) {
      return true;
    }
    double[] gaps = pair.gaps();
    Arrays.sort(gaps);
    double depth = -gaps[exceptions / 2];
    double floor = Arrays.stream(pair.highs()).min().orElseThrow();
    int inside = 0;
    for (int row = 0; row < pair.rows(); row++) {
      double gap = pair.highs()[row] - pair.lows()[row];
      inside += gap >= 0 && gap <= gaps[exceptions] + depth && pair.lows()[row] > floor ? 1 : 0;
    }
    return inside >= INSIDE_PER_EXCEPTION * (exceptions + 2);
  }

  private static long[] keys(double[] values) {
    return Arrays.stream(values).limit(JUDGED_ROWS).mapToLong(Scale::keyOf).toArray();
  }

  /** Copies of text, and two roles that the same thing never has at once. */
  private Optional<Proposal> sameness(Pair pair) {
    int equal = pair.count(0, 0, 0);
    int equalByChance = pair.count(1, 0, 0);
    if (!pair.low().isQuantity()
        && isBorneOut(2 * (pair.rows() - equal), pair.rows() - equalByChance)) {
      return Optional.of(
          propose(pair, Operator.EQ, Proposal.Form.FORMULA, pair.rows() - equalByChance));
    }
    return isBorneOut(equal, equalByChance)
            && Closeness.shareDomain(keys(pair.lows()), keys(pair.highs()))
        ? Optional.of(propose(pair, Operator.NE, Proposal.Form.COMPARISON, equalByChance))
        : Optional.empty();
  }

  private Proposal propose(Pair pair, Operator operator, Proposal.Form form, double expected) {
    Predicate test = new Predicate.Compare(pair.low().cell(), operator, pair.high().cell());
    return requirement.propose(Constraint.stating(test), form, pair.rows(), expected);
  }

  /** The greatest difference, where rows pile up at it. */
  private Optional<Proposal> offset(Pair pair) {
    Feature low = pair.low();
    boolean isTime = !low.isNumber();
    if (Math.min(low.size(), pair.high().size()) < FEWEST_VALUES
        || pair.rows() < 4 * requirement.fewest()
        || !(isTime || (low.precision().isWhole() && pair.high().precision().isWhole()))) {
      return Optional.empty();
    }
    double[] gaps = pair.gaps();
    double glanced = Arrays.stream(gaps).limit(20).max().orElseThrow();
    if (pair.count(1, Math.nextUp(glanced), Double.POSITIVE_INFINITY) < pair.rows() / 8) {
      return Optional.empty();
    }
    Arrays.sort(gaps);
    double unit = isTime ? timeUnit(gaps) : 1;
    Arrays.setAll(gaps, row -> gaps[row] / unit);
    // Two numbers have many differences that happen to end somewhere. Between times, one means
    // more.
    int spare = isTime ? (int) (requirement.tolerated() * pair.rows() / 2) : 0;
    if (!isTime && gaps[gaps.length - Tail.FEWEST_PILED] != gaps[gaps.length - 1]) {
      return Optional.empty();
    }
    return new Tail(gaps)
        .edgeBehind(spare)
        .filter(
            edge ->
                Math.abs(edge.doubleValue()) > (isTime ? 0 : 1)
                    && gaps[gaps.length / 4] < edge.doubleValue())
        .flatMap(
            edge -> {
              double limit = edge.doubleValue() * unit;
              int expected = pair.count(1, Math.nextUp(limit), Double.POSITIVE_INFINITY);
              int exceptions = pair.count(0, Math.nextUp(limit), Double.POSITIVE_INFINITY);
              Operand length =
                  isTime
                      ? new Operand.Interval(Statements.lengthOf(Math.abs(limit)))
                      : new Operand.Numeral(edge.abs());
              return isBorneOut(exceptions, expected)
                      && expected >= pair.rows() / 10
                      && Closeness.isBound(
                          keys(Arrays.stream(pair.highs()).map(x -> x - limit).toArray()),
                          keys(pair.lows()))
                  ? Optional.of(
                      requirement.propose(
                          limit > 0
                              ? limited(pair, Operator.LE, length)
                              : limited(pair.flipped(), Operator.GE, length),
                          Proposal.Form.OFFSET,
                          pair.rows(),
                          expected))
                  : Optional.empty();
            });
  }

  private static double timeUnit(double[] sorted) {
    double size = Math.abs(sorted[sorted.length - 1 - sorted.length / 50]);
    return Arrays.stream(TIME_UNITS).filter(unit -> size >= 0.9 * unit).findFirst().orElse(1);
  }

  private static Constraint limited(Pair pair, Operator operator, Operand length) {
    Operand gap = new Operand.Arithmetic(pair.high().cell(), Operation.SUBTRACT, pair.low().cell());
    return Constraint.stating(new Predicate.Compare(gap, operator, length));
  }
}
