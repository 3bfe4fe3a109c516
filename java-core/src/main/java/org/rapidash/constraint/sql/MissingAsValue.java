package org.rapidash.constraint.sql;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Predicate.IsNull;

/** Spells out with null tests what a predicate means where missing is the greatest value. */
final class MissingAsValue {
  private MissingAsValue() {}

  /** The result is for SQL alone: it may join tests on two rows with "or". */
  static Predicate of(Predicate predicate) {
    if (predicate instanceof Predicate.Junction junction) {
      List<Predicate> parts = junction.parts().stream().map(MissingAsValue::of).toList();
      return junction instanceof Predicate.All ? Predicate.all(parts) : Predicate.any(parts);
    }
    List<Predicate> cases = new ArrayList<>(List.of(predicate));
    if (predicate instanceof Predicate.Compare comparison) {
      if (comparison.operator().accepts(0)) {
        addMissing(comparison.left(), comparison.right(), true, cases);
      }
      if (comparison.operator().accepts(1)) {
        addMissing(comparison.left(), comparison.right(), false, cases);
      }
      if (comparison.operator().accepts(-1)) {
        addMissing(comparison.right(), comparison.left(), false, cases);
      }
    } else if ((predicate instanceof Predicate.In list && list.isNegated())
        || (predicate instanceof Predicate.Matches pattern && pattern.isNegated())) {
      cases.add(new IsNull(predicate.operands().get(0), false));
    }
    return Predicate.any(cases);
  }

  private static void addMissing(
      Operand missing, Operand other, boolean otherIsMissing, List<Predicate> cases) {
    if (missing.isLiteral() || (other.isLiteral() && otherIsMissing)) {
      return;
    }
    Predicate first = new IsNull(missing, false);
    cases.add(
        other.isLiteral()
            ? first
            : Predicate.all(List.of(first, new IsNull(other, !otherIsMissing))));
  }
}
