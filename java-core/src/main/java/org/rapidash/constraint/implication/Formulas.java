package org.rapidash.constraint.implication;

import static org.rapidash.constraint.Outcomes.ANY;
import static org.rapidash.constraint.Outcomes.EQUAL;
import static org.rapidash.constraint.Outcomes.GREATER;
import static org.rapidash.constraint.Outcomes.LESS;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate.Compare;
import org.rapidash.constraint.RuleText;
import org.rapidash.constraint.implication.Variables.Edge;

/**
 * The comparisons that compute something, or have a margin.
 *
 * <p>Their sides may be equal without being the same, so they are not transitive: a sum can equal
 * both 5 and 6 where its terms are in the billions. What remains true is that an outcome moves one
 * way as a number in the comparison grows. Those that differ in just that number form a ladder.
 */
final class Formulas {
  /** Comparisons with one left side, and whose right side or margin alone varies. */
  private record Ladder(Compare shared, Class<?> sortOfNumber, Varying varying) {}

  private enum Varying {
    BOUND,
    OFFSET,
    MARGIN
  }

  private final Variables variables;
  private final Presences presences;
  private final Map<Compare, Integer> byComparison = new HashMap<>();
  private final Map<Ladder, NavigableMap<BigDecimal, Edge>> ladders = new LinkedHashMap<>();

  Formulas(Variables variables, Presences presences) {
    this.variables = variables;
    this.presences = presences;
  }

  /** The variable of a comparison, whatever its operator, seen from its left side. */
  Edge edge(Compare given) {
    boolean across = given.crossesRows();
    Operand left = normal(given.left(), across);
    Operand right = normal(given.right(), across);
    boolean flipped =
        left.isConstant() == right.isConstant()
            ? RuleText.KEY.write(left).compareTo(RuleText.KEY.write(right)) > 0
            : left.isConstant();
    Compare written = new Compare(left, Operator.EQ, right, given.within());
    Compare normal = flipped ? written.flipped() : written;
    Integer variable = byComparison.get(normal);
    if (variable == null) {
      variable = presences.test(left.equals(right) ? EQUAL : ANY, normal.operands());
      byComparison.put(normal, variable);
      addToLadders(normal, new Edge(variable, false));
      if (across) {
        addToLadders(normal.flipped(), new Edge(variable, true));
      }
    }
    return new Edge(variable, flipped);
  }

  private static Operand normal(Operand side, boolean across) {
    return across ? NormalForm.exact(side) : NormalForm.withinAllowance(side);
  }

  private void addToLadders(Compare comparison, Edge edge) {
    Operand left = comparison.left();
    Operand right = comparison.right();
    Operand within = comparison.within();
    addRung(new Compare(left, Operator.EQ, left, within), Varying.BOUND, right, false, edge);
    if (comparison.crossesRows()
        && right instanceof Operand.Arithmetic sum
        && sum.operation().isSum()) {
      boolean subtracted = sum.operation() == Operation.SUBTRACT;
      Compare shared = new Compare(left, Operator.EQ, sum.left());
      addRung(shared, Varying.OFFSET, sum.right(), subtracted, edge);
    }
    if (within != null) {
      addRung(new Compare(left, Operator.EQ, right), Varying.MARGIN, within, false, edge);
    }
  }

  /** Does nothing unless {@code number} is a numeral or an interval. */
  private void addRung(
      Compare shared, Varying varying, Operand number, boolean negated, Edge edge) {
    BigDecimal value;
    if (number instanceof Operand.Interval interval) {
      value = interval.nanoseconds();
    } else if (number instanceof Operand.Numeral numeral
        && Double.isFinite(numeral.value().doubleValue())) {
      value = numeral.value();
    } else {
      return;
    }
    ladders
        .computeIfAbsent(new Ladder(shared, number.getClass(), varying), ladder -> new TreeMap<>())
        .put(negated ? value.negate() : value, edge);
  }

  /** Call it once, after the last rule. */
  void addLaws() {
    ladders.forEach(
        (ladder, rungs) -> {
          Edge lower = null;
          for (Edge higher : rungs.values()) {
            if (lower != null) {
              link(lower, higher, ladder.varying());
            }
            lower = higher;
          }
        });
  }

  private void link(Edge lower, Edge higher, Varying varying) {
    variables.implies(higher.in(GREATER), lower.in(GREATER));
    if (varying == Varying.MARGIN) {
      variables.implies(higher.in(LESS), lower.in(LESS));
      variables.implies(lower.in(EQUAL), higher.in(EQUAL));
    } else {
      variables.implies(higher.in(GREATER | EQUAL), lower.in(GREATER | EQUAL));
      variables.implies(lower.in(LESS), higher.in(LESS));
      variables.implies(lower.in(LESS | EQUAL), higher.in(LESS | EQUAL));
    }
  }
}
