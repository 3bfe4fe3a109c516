package org.rapidash.constraint.implication;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.RuleText;

/** One spelling for operands that differ only in the order of terms or factors. */
final class NormalForm {
  private record Term(boolean subtracted, String text, Operand operand) {}

  private NormalForm() {}

  /** Orders the two inputs of each {@code +} and {@code *}, which changes no bit of a result. */
  static Operand exact(Operand operand) {
    if (operand instanceof Operand.Call call) {
      return new Operand.Call(
          call.function(), call.arguments().stream().map(NormalForm::exact).toList());
    }
    if (!(operand instanceof Operand.Arithmetic arithmetic)) {
      return operand;
    }
    Operand left = exact(arithmetic.left());
    Operand right = exact(arithmetic.right());
    Operation operation = arithmetic.operation();
    boolean commutes = operation == Operation.ADD || operation == Operation.MULTIPLY;
    return commutes && comesFirst(right, left)
        ? new Operand.Arithmetic(/* left= */ right, operation, /* right= */ left)
        : new Operand.Arithmetic(left, operation, right);
  }

  /** Literals come last, so that an offset is on the right. */
  private static boolean comesFirst(Operand first, Operand second) {
    return first.isLiteral() == second.isLiteral()
        ? RuleText.KEY.write(first).compareTo(RuleText.KEY.write(second)) < 0
        : second.isLiteral();
  }

  /**
   * Orders all the terms of a side's outermost sum. In floating point that can change the last
   * bits, which the allowance within one row is there to absorb. Inside a function such as {@code
   * floor} it would not.
   */
  static Operand withinAllowance(Operand side) {
    List<Term> terms = new ArrayList<>();
    collect(side, false, terms);
    terms.sort(Comparator.comparing(Term::subtracted).thenComparing(Term::text));
    Operand sum = terms.get(0).operand();
    for (Term term : terms.subList(1, terms.size())) {
      Operation operation = term.subtracted() ? Operation.SUBTRACT : Operation.ADD;
      sum = new Operand.Arithmetic(sum, operation, term.operand());
    }
    return sum;
  }

  /** The first term is never subtracted, so one that is added sorts first. */
  private static void collect(Operand operand, boolean subtracted, List<Term> terms) {
    if (operand instanceof Operand.Arithmetic sum && sum.operation().isSum()) {
      collect(sum.left(), subtracted, terms);
      collect(sum.right(), subtracted != (sum.operation() == Operation.SUBTRACT), terms);
    } else {
      Operand term = exact(operand);
      terms.add(new Term(subtracted, RuleText.KEY.write(term), term));
    }
  }
}
