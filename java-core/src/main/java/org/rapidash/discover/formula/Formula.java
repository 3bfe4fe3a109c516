package org.rapidash.discover.formula;

import java.math.BigDecimal;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.rapidash.constraint.Allowance;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.RoundNumbers;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.IntList;

/**
 * An equation in its best spelling, with the margin that rounding calls for.
 *
 * @param cost how far it is from the plainest of formulas, beyond its number of columns
 */
record Formula(Fit fit, Proposal proposal, double cost) {
  /** For each column, the share of the rows that may break a formula. */
  private static final double TOLERATED_PER_COLUMN = 0.02;

  /** Two columns that are nearly always the same are often just that. */
  private static final double TOLERATED_FOR_COPIES = 0.01;

  /** So many rows must break it once one column is shuffled, or else nearly all that there are. */
  private static final int FEWEST_EXPECTED = 20;

  private static final int FEWEST_EXPECTED_IF_TINY = 7;

  /** A margin that lets a shuffled row pass more often than this makes any fit look good. */
  private static final double LOOSEST_MARGIN = 0.2;

  /** Different rows beyond one for each term, unless all weights are one. */
  private static final int SPARE_ROWS = 4;

  /** The rows on which the spellings are compared. */
  private static final int COMPARED_ROWS = 256;

  /** Half of what the engine lets pass as arithmetic noise. */
  private static final double ALLOWANCE = Allowance.SHARE / 2;

  /** A margin of this share of a column's spread can be made ten times wider for nothing. */
  private static final double MINUTE = 1e-5;

  private static final double EXCEPTION_COST = 20;
  private static final double ROUNDING_COST = 0.5;

  /** The best spelling, if the equation has any that the sample bears out. */
  static Optional<Formula> of(Fit fit, Terms values, Leniency leniency) {
    Sample sample = values.sample();
    return new Spelling(fit, values)
        .all().stream()
            .map(sides -> new Trial(fit, sides, sample, COMPARED_ROWS))
            .map(trial -> Map.entry(trial.cost(), trial.sides))
            .sorted(Map.Entry.comparingByKey())
            .limit(2)
            .flatMap(
                best ->
                    new Trial(fit, best.getValue(), sample, sample.rows()).judge(leniency).stream())
            .findFirst();
  }

  /** One spelling, set against the first rows of the sample. */
  private static final class Trial {
    final Spelling.Sides sides;
    private final Fit fit;
    private final Sample sample;
    private final IntList checked = new IntList();
    private final BitSet broken = new BitSet();
    private final double grain;
    private double roundingsOff;
    private int exceptions;
    private int inexact;
    private double largestResidual;
    private double largestError;
    private double largestAllowance;

    Trial(Fit fit, Spelling.Sides sides, Sample sample, int rows) {
      this.fit = fit;
      this.sides = sides;
      this.sample = sample;
      grain = sample.feature(sides.left().operand().cells().get(0).column()).precision().grain();
      boolean isExact = hasOnlyWholeNumbers();
      for (int row = 0; row < sample.rows() && checked.size() < rows; row++) {
        double residual = residual(row, row);
        if (Double.isFinite(residual)) {
          checked.add(row);
          // Twice the left side's error, since it may have been cut off and not rounded.
          double error = 2 * sides.left().errorAt(row) + sides.right().errorAt(row);
          if (residual > (isExact ? 0 : error)) {
            exceptions++;
            broken.set(row);
          } else if (residual > 0) {
            inexact++;
            roundingsOff +=
                Math.abs(sides.left().at(row) - sides.right().at(row)) / sides.left().errorAt(row);
            largestResidual = Math.max(largestResidual, residual);
            largestError = Math.max(largestError, error);
            largestAllowance =
                Math.max(largestAllowance, ALLOWANCE * Math.abs(sides.left().at(row)));
          }
        }
      }
    }

    /** Between whole numbers, a difference of one is a violation unless rounding is the rule. */
    private boolean hasOnlyWholeNumbers() {
      int off = 0;
      for (int i = 0; i < fit.rows().size(); i++) {
        double residual = residual(fit.rows().get(i), fit.rows().get(i));
        if (residual > 0 && (residual < 0.5 || Math.abs(residual - Math.rint(residual)) > 1e-6)) {
          return false;
        }
        off += residual > 0 ? 1 : 0;
      }
      return grain == 1 && (fit.equation().size() == 2 || off < fit.rows().size() / 5);
    }

    /** The difference of the sides, less what the engine lets pass as arithmetic noise. */
    private double residual(int leftRow, int rightRow) {
      double left = sides.left().at(leftRow);
      double right = sides.right().at(rightRow);
      double allowance = ALLOWANCE * Math.max(Math.abs(left), Math.abs(right)) + 1e-13;
      return Math.max(0, Math.abs(left - right) - allowance);
    }

    /** The left side's own rounding where that is enough, and else a margin for other data too. */
    private BigDecimal margin() {
      if (inexact == 0) {
        return BigDecimal.ZERO;
      }
      double largest = largestResidual + largestAllowance;
      if (largest < MINUTE * spread()) {
        double roomy = Math.pow(10, Math.ceil(Math.log10(4 * largest)));
        return RoundNumbers.up(Math.min(roomy, Math.max(largest, 2 * largestError)), 1);
      }
      if (largestResidual <= grain && largestResidual > grain / 20) {
        return RoundNumbers.up(largestResidual <= grain / 2 ? grain / 2 : grain, 1);
      }
      return RoundNumbers.up(Math.min(2 * largestResidual, largestError), 1);
    }

    private double spread() {
      double sum = 0;
      for (int i = 1; i < checked.size(); i++) {
        sum += Math.abs(shuffledResidual(i));
      }
      return sum / checked.size();
    }

    /** With one column from the row before. In a total, that column's change is the residual. */
    private double shuffledResidual(int index) {
      int row = checked.get(index);
      int other = checked.get(index - 1);
      if (!sides.inputs().isEmpty()) {
        return residual(other, row);
      }
      double most = 0;
      for (int column : fit.equation().columns()) {
        double[] values = sample.feature(column).values();
        most = Math.max(most, Math.abs(values[row] - values[other]));
      }
      return most;
    }

    double cost() {
      if (checked.size() == 0) {
        return Double.POSITIVE_INFINITY;
      }
      return sides.cost()
          + (inexact == 0 ? 0 : ROUNDING_COST + oddnessOfRounding())
          + (largestResidual > grain && largestResidual > MINUTE * spread() ? 1 : 0)
          + EXCEPTION_COST * exceptions / checked.size()
          + likenessOfInputs()
          - (isLastColumn() ? 0.05 : 0)
          - (isDifference() ? 0.4 : 0);
    }

    /** A column that was computed and then rounded is off by half its greatest error on average. */
    private double oddnessOfRounding() {
      boolean isPlainSum =
          fit.equation().isLinear()
              && fit.equation().weights().stream()
                  .allMatch(weight -> Math.abs(Math.abs(weight) - 1) < 0.01);
      return isPlainSum
          ? 0
          : Math.min(grain == 1 ? 3 : 2, 0.7 * Math.abs(Math.log(2 * roundingsOff / inexact)));
    }

    /** Of two amounts and their difference, only that has both signs. */
    private boolean isDifference() {
      return sides.inputs().size() == 2
          && sides.inputs().stream().noneMatch(this::hasNegatives)
          && fit.equation().columns().stream().anyMatch(this::hasNegatives);
    }

    private boolean hasNegatives(int column) {
      Feature feature = sample.feature(column);
      return feature.numbers()[feature.size() / 20] < 0;
    }

    /**
     * A factor that is nearly always 1 can be slipped into any formula. It fails where it is not.
     */
    private boolean needsEveryColumn() {
      for (int column : fit.equation().columns()) {
        Feature feature = sample.feature(column);
        int mode = feature.mode();
        int unusual = 0;
        int failing = 0;
        for (int i = 0; i < checked.size(); i++) {
          if (feature.codes()[checked.get(i)] != mode) {
            unusual++;
            failing += broken.get(checked.get(i)) ? 1 : 0;
          }
        }
        if (unusual == 0 || failing > (0.1 + 2.0 * exceptions / checked.size()) * unusual) {
          return false;
        }
      }
      return true;
    }

    private boolean isLastColumn() {
      List<Integer> columns = fit.equation().columns();
      return !sides.inputs().contains(columns.get(columns.size() - 1));
    }

    /** The columns that another was made from have less to do with each other than with it. */
    private double likenessOfInputs() {
      List<Integer> inputs = sides.inputs();
      if (inputs.size() != 2) {
        return inputs.size() > 2 ? 0.2 : 0;
      }
      Feature first = sample.feature(inputs.get(0));
      Feature second = sample.feature(inputs.get(1));
      int agreement = 0;
      int pairs = 1;
      for (int i = 1; i < checked.size(); i++) {
        int sign = order(first, i) * order(second, i);
        agreement += sign;
        pairs += Math.abs(sign);
      }
      return (double) Math.abs(agreement) / pairs;
    }

    private int order(Feature feature, int index) {
      int[] codes = feature.codes();
      return Integer.signum(codes[checked.get(index)] - codes[checked.get(index - 1)]);
    }

    Optional<Formula> judge(Leniency leniency) {
      BigDecimal margin = margin();
      int expected = 0;
      int changed = 0;
      for (int i = 1; i < checked.size(); i++) {
        double residual = shuffledResidual(i);
        changed += residual > largestResidual / 1000 ? 1 : 0;
        expected += residual > margin.doubleValue() ? 1 : 0;
      }
      int terms = fit.equation().size();
      boolean isCopy = sides.right().operand() instanceof Operand.Cell;
      double share = leniency.share(isCopy ? TOLERATED_FOR_COPIES : terms * TOLERATED_PER_COLUMN);
      boolean isBorneOut =
          expected
                  >= Math.min(FEWEST_EXPECTED, Math.max(FEWEST_EXPECTED_IF_TINY, sample.rows() / 2))
              && expected >= (1 - LOOSEST_MARGIN) * changed
              && exceptions <= share * expected
              && needsEveryColumn()
              && (fit.rows().size() >= terms + SPARE_ROWS || (sides.cost() < 0.5 && inexact == 0));
      if (!isBorneOut) {
        return Optional.empty();
      }
      Predicate equality =
          new Predicate.Compare(
              sides.left().operand(),
              Operator.EQ,
              sides.right().operand(),
              margin.signum() == 0 ? null : new Operand.Numeral(margin));
      double rows = sample.rows();
      Proposal proposal =
          new Proposal(
              Constraint.stating(equality),
              Proposal.Form.FORMULA,
              checked.size() / rows,
              expected / rows,
              share * expected / rows);
      return Optional.of(new Formula(fit, proposal, cost()));
    }
  }
}
