package org.rapidash.constraint.words;

import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Predicate;

/** The two sides of a formula, whose values tell by how much a row breaks it. */
public record Sides(Operand left, Operand right) {
  /** Present for a rule on one row that concludes with a comparison that computes something. */
  public static Optional<Sides> of(Constraint rule) {
    return rule.isRowRule()
            && Claim.of(rule).conclusion() instanceof Predicate.Compare comparison
            && !comparison.isPlain()
        ? Optional.of(new Sides(comparison.left(), comparison.right()))
        : Optional.empty();
  }

  public Operand difference() {
    return new Operand.Arithmetic(left, Operation.SUBTRACT, right);
  }

  /** The text of each side, as a sentence has it. */
  public List<String> labels() {
    return List.of(Phrases.OF_ONE_ROW.operand(left), Phrases.OF_ONE_ROW.operand(right));
  }
}
