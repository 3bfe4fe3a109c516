package org.rapidash.constraint.words;

import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate;

/** The values of a formula that tell how a row breaks it. */
public final class Sides {
  private Sides() {}

  /**
   * Both sides, if a rule on one row concludes with a comparison that computes something. For a
   * range or any other test, the value that it computes. Else none.
   */
  public static List<Operand> of(Constraint rule) {
    if (!rule.isRowRule() || rule.isPlain()) {
      return List.of();
    }
    Predicate conclusion = Claim.of(rule).conclusion();
    if (conclusion instanceof Predicate.Compare comparison) {
      return comparison.isPlain() ? List.of() : comparison.operands();
    }
    return conclusion.operands().stream()
        .filter(operand -> operand.isComputed() && !operand.isConstant())
        .limit(1)
        .toList();
  }

  /** The text of a side, as a sentence has it. */
  public static String label(Operand side) {
    return Phrases.OF_ONE_ROW.operand(side);
  }
}
