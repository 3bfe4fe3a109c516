package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The pair of rows that a rule forbids, in a form that its equivalent spellings share.
 *
 * <p>Predicates on one comparison {@code s.A ? t.A} are merged. Two rows never share a position.
 * And where only one predicate tells s from t, either row can play s, so that {@code <} is as good
 * as {@code !=}, and {@code <=} asks only that both rows have a value.
 */
public final class PairPattern {
  /** An inequality between the two rows' values of a column. */
  public record Trend(String column, boolean lowerInS, boolean strict) {
    public boolean isPosition() {
      return column.equals(Operand.ROW_POSITION);
    }
  }

  public final List<String> equal = new ArrayList<>();
  public final List<String> unequal = new ArrayList<>();

  /** Columns in which both rows need only have a value. */
  public final List<String> present = new ArrayList<>();

  public final List<Trend> trends = new ArrayList<>();

  /** The predicates that do not compare a column with itself across the rows. */
  public final List<Predicate> others = new ArrayList<>();

  /** Whether the predicates on one column exclude each other. */
  public final boolean contradictory;

  public PairPattern(Constraint rule) {
    Map<String, Integer> outcomes = new LinkedHashMap<>();
    others.addAll(rule.predicates());
    for (Join join : rule.analysis().joins()) {
      Optional<String> column = join.ownColumn();
      if (column.isPresent()) {
        int possible = column.get().equals(Operand.ROW_POSITION) ? Outcomes.UNEQUAL : Outcomes.ANY;
        int earlier = outcomes.getOrDefault(column.get(), possible);
        outcomes.put(column.get(), earlier & Outcomes.of(join.operator()));
        others.remove(join.written());
      }
    }
    contradictory = outcomes.containsValue(0);
    for (Map.Entry<String, Integer> entry : outcomes.entrySet()) {
      add(entry.getKey(), entry.getValue());
    }
    if (trends.size() == 1 && others.isEmpty()) {
      Trend only = trends.remove(0);
      (only.strict() ? unequal : present).add(only.column());
    }
    unequal.remove(Operand.ROW_POSITION);
  }

  private void add(String column, int outcomes) {
    if (Outcomes.isDirected(outcomes)) {
      trends.add(new Trend(column, (outcomes & Outcomes.LESS) != 0, Outcomes.isStrict(outcomes)));
    } else {
      (outcomes == Outcomes.EQUAL ? equal : unequal).add(column);
    }
  }

  public RuleKind kind() {
    if (contradictory || !others.isEmpty()) {
      return RuleKind.GENERAL;
    }
    if (trends.size() == 2 && unequal.isEmpty()) {
      return leading().isPosition() ? RuleKind.SORTED : RuleKind.ORDER;
    }
    if (!trends.isEmpty() || unequal.size() > 1) {
      return RuleKind.GENERAL;
    }
    if (unequal.isEmpty()) {
      return equal.isEmpty() && present.isEmpty() ? RuleKind.GENERAL : RuleKind.KEY;
    }
    if (!present.isEmpty()) {
      return RuleKind.GENERAL;
    }
    return equal.isEmpty() ? RuleKind.CONSTANT : RuleKind.DEPENDENCY;
  }

  /** Of two trends, the one that orders the other: the position, or one whose ties count too. */
  public Trend leading() {
    return trends.get(secondLeads() ? 1 : 0);
  }

  public Trend following() {
    return trends.get(secondLeads() ? 0 : 1);
  }

  private boolean secondLeads() {
    Trend first = trends.get(0);
    Trend second = trends.get(1);
    return second.isPosition() || (!first.isPosition() && first.strict() && !second.strict());
  }
}
