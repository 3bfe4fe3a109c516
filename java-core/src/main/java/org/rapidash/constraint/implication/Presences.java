package org.rapidash.constraint.implication;

import static org.rapidash.constraint.Outcomes.ANY;
import static org.rapidash.constraint.Outcomes.MISSING;
import static org.rapidash.constraint.implication.Propagator.literal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Outcomes;

/** Gives each operand a variable that says whether it is missing, and ties its tests to that. */
final class Presences {
  /** The one value, besides missing, of such a variable. */
  private static final int PRESENT = Outcomes.EQUAL;

  private final Variables variables;
  private final NullMode nulls;
  private final Map<Operand, Integer> byOperand = new HashMap<>();

  Presences(Variables variables, NullMode nulls) {
    this.variables = variables;
    this.nulls = nulls;
  }

  boolean knows(Operand operand) {
    return byOperand.containsKey(operand);
  }

  int present(Operand operand) {
    return literal(variable(operand), PRESENT);
  }

  int missing(Operand operand) {
    return literal(variable(operand), MISSING);
  }

  /** A new variable for a test of these operands, which has these outcomes where it is made. */
  int test(int outcomes, List<Operand> operands) {
    int[] skippedThoughPresent = new int[operands.size() + 1];
    boolean canBeSkipped = false;
    for (int i = 0; i < operands.size(); i++) {
      skippedThoughPresent[i] = present(operands.get(i));
      canBeSkipped |= nulls == NullMode.SKIP && canBeMissing(operands.get(i));
    }
    if (!canBeSkipped) {
      return variables.add(outcomes);
    }
    int test = variables.add(outcomes | MISSING);
    for (Operand operand : operands) {
      variables.forbid(literal(test, ANY), missing(operand));
    }
    skippedThoughPresent[operands.size()] = literal(test, MISSING);
    variables.forbid(skippedThoughPresent);
    return test;
  }

  private int variable(Operand operand) {
    Integer known = byOperand.get(operand);
    if (known != null) {
      return known;
    }
    int variable = variables.add(canBeMissing(operand) ? PRESENT | MISSING : PRESENT);
    byOperand.put(operand, variable);
    tieToCells(variable, operand);
    return variable;
  }

  /** A result is missing where an input is. It may also be missing where none is. */
  private void tieToCells(int result, Operand operand) {
    if (operand instanceof Operand.Call call && call.function() == Function.COALESCE) {
      return;
    }
    for (Operand input : operand.inputs()) {
      if (input instanceof Operand.Cell) {
        variables.forbid(literal(result, PRESENT), missing(input));
      } else {
        tieToCells(result, input);
      }
    }
  }

  private static boolean canBeMissing(Operand operand) {
    return !operand.isLiteral() && !isPosition(operand);
  }

  static boolean isPosition(Operand operand) {
    return operand instanceof Operand.Cell cell && cell.column().equals(Operand.ROW_POSITION);
  }
}
