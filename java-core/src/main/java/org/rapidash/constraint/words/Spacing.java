package org.rapidash.constraint.words;

import static org.rapidash.constraint.words.Phrases.OF_ONE_ROW;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Predicate.Compare;

/** Words for predicates that keep two rows' values of one column apart, or close together. */
final class Spacing {
  /**
   * One row's value is less than the other's, after a positive gap is added to one of them.
   *
   * @param lesser the value on the lesser side
   * @param widens whether the gap is added on the greater side, so that near values satisfy it
   */
  private record Offset(Operand lesser, Operand gap, boolean widens, boolean strict) {}

  private Spacing() {}

  /** The clause for what the predicates forbid, if they have one of these patterns. */
  static Optional<String> of(List<Predicate> predicates) {
    List<Offset> offsets = new ArrayList<>();
    List<Compare> orders = new ArrayList<>();
    for (Predicate predicate : predicates) {
      if (!(predicate instanceof Compare given) || !given.operator().isInequality()) {
        return Optional.empty();
      }
      Compare comparison = Range.ascending(given);
      Optional<Offset> offset = offset(comparison);
      if (offset.isPresent()) {
        offsets.add(offset.get());
      } else if (Restriction.isMirrored(comparison)) {
        orders.add(comparison);
      } else {
        return Optional.empty();
      }
    }
    if (offsets.isEmpty() || predicates.size() > 2) {
      return Optional.empty();
    }
    Offset first = offsets.get(0);
    if (!first.widens()) {
      return predicates.size() == 1
          ? Optional.of(clause("", first, first.strict() ? "at most" : "less than"))
          : Optional.empty();
    }
    Operand other = first.lesser().swapped();
    boolean isWindow =
        offsets.contains(new Offset(other, first.gap(), /* widens= */ true, first.strict()))
            || (orders.size() == 1 && orders.get(0).left().equals(other));
    String which = orders.isEmpty() || orders.get(0).operator() == Operator.LE ? "" : "different ";
    return isWindow
        ? Optional.of(clause(which, first, first.strict() ? "at least" : "more than"))
        : Optional.empty();
  }

  private static Optional<Offset> offset(Compare ascending) {
    boolean strict = ascending.operator() == Operator.LT;
    for (boolean onRight : new boolean[] {true, false}) {
      Operand plain = onRight ? ascending.left() : ascending.right();
      if ((onRight ? ascending.right() : ascending.left()) instanceof Operand.Arithmetic shifted
          && shifted.operation().isSum()
          && isPositive(shifted.right())
          && shifted.left().swapped().equals(plain)) {
        boolean widens = onRight == (shifted.operation() == Operation.ADD);
        return Optional.of(
            new Offset(onRight ? plain : shifted.left(), shifted.right(), widens, strict));
      }
    }
    return Optional.empty();
  }

  private static boolean isPositive(Operand operand) {
    return (operand instanceof Operand.Numeral numeral && numeral.value().signum() > 0)
        || (operand instanceof Operand.Interval interval && interval.nanoseconds().signum() > 0);
  }

  private static String clause(String which, Offset offset, String bound) {
    return ("any two " + which + "values of " + OF_ONE_ROW.operand(offset.lesser()))
        + (" are " + bound + " " + OF_ONE_ROW.operand(offset.gap()) + " apart");
  }
}
