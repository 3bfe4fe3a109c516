package org.rapidash.discover.propose;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.sample.Feature;

/** Builds the parts of proposed rules. */
public final class Statements {
  /** Longer text is a remark, not a label to name in a rule. */
  private static final int LONGEST_LABEL = 80;

  private Statements() {}

  public static Constraint ifThen(Predicate premise, Predicate conclusion) {
    return new Constraint(List.of(premise, conclusion.negated()));
  }

  public static Predicate compare(Operand left, Operator operator, BigDecimal right) {
    return new Predicate.Compare(left, operator, new Operand.Numeral(right));
  }

  /** To the microsecond. */
  public static Duration lengthOf(double seconds) {
    double whole = Math.floor(seconds);
    return Duration.ofSeconds((long) whole, 1000 * Math.round((seconds - whole) * 1e6));
  }

  /** That a column has one of these values, if a rule can spell them all. */
  public static Optional<Predicate> oneOf(Feature feature, List<Integer> codes) {
    List<Operand> values = new ArrayList<>();
    for (int code : codes.stream().sorted().toList()) {
      Optional<Operand> value = feature.literal(code);
      if (value.isEmpty()
          || (value.get() instanceof Operand.Text text && text.value().length() > LONGEST_LABEL)) {
        return Optional.empty();
      }
      values.add(value.get());
    }
    if (!feature.isOrdered()) {
      values.sort(Comparator.comparing(value -> value instanceof Operand.Text t ? t.value() : ""));
    }
    return Optional.of(
        values.size() == 1
            ? new Predicate.Compare(feature.cell(), Operator.EQ, values.get(0))
            : new Predicate.In(feature.cell(), values, false));
  }
}
