package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * How far apart two sides in one row may be and still be equal, when floating point computed one.
 *
 * <p>It is a share of the largest finite number involved. Rounding errs by a share of a result,
 * except that a difference keeps the errors of its terms, and a logarithm turns a share into an
 * amount. So those count too. Factors and divisors do not: {@code share == part / total} would hold
 * for any share once the total is in the billions.
 */
public final class Allowance {
  public static final double SHARE = 1e-9;

  /** The share where a cell is a float of 32 bits or fewer. */
  public static final double NARROW_SHARE = 1e-6;

  private Allowance() {}

  /** The numbers involved in a comparison, each once. The first is its left side. */
  public static List<Operand> numbers(Predicate.Compare comparison) {
    Set<Operand> numbers = new LinkedHashSet<>(comparison.operands());
    addTerms(comparison.left(), numbers);
    addTerms(comparison.right(), numbers);
    return new ArrayList<>(numbers);
  }

  private static void addTerms(Operand operand, Set<Operand> numbers) {
    if (operand instanceof Operand.Arithmetic arithmetic
        && (arithmetic.operation().isSum() || arithmetic.operation() == Operation.REMAINDER)) {
      for (Operand term : arithmetic.inputs()) {
        // Without the partial sums, the order of the terms does not matter.
        if (!(term instanceof Operand.Arithmetic inner && inner.operation().isSum())) {
          numbers.add(term);
        }
      }
    } else if (operand instanceof Operand.Call call
        && (call.function() == Function.LN || call.function() == Function.LOG10)) {
      numbers.add(Operand.Numeral.of(1));
    }
    if (!takesTimes(operand)) {
      for (Operand input : operand.inputs()) {
        addTerms(input, numbers);
      }
    }
  }

  /** Times and durations are exact, and what is added to them is no number. */
  private static boolean takesTimes(Operand operand) {
    return operand instanceof Operand.Call call
        ? call.function().takesTime()
        : operand instanceof Operand.Arithmetic ratio
            && ratio.operation() == Operation.DIVIDE
            && ratio.right() instanceof Operand.Interval;
  }
}
