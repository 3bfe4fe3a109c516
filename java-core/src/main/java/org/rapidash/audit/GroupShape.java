package org.rapidash.audit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.rapidash.constraint.Analysis;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.support.RowSet;
import org.rapidash.verify.eval.Evaluator;

/**
 * A key or a dependency on plain columns, perhaps only among the rows that meet a condition.
 *
 * @param subject the dependent column, which a key lacks
 */
record GroupShape(Constraint rule, List<String> given, Optional<String> subject) {
  private static final Set<Operator> DIFFERENCES = Set.of(Operator.NE, Operator.LT, Operator.GT);

  static Optional<GroupShape> of(Constraint rule) {
    Analysis analysis = rule.analysis();
    Set<Predicate> swapped =
        analysis.tFilters().stream().map(Predicate::swapped).collect(Collectors.toSet());
    if (rule.isRowRule() || !swapped.equals(Set.copyOf(analysis.sFilters()))) {
      return Optional.empty();
    }
    List<String> given = new ArrayList<>();
    List<String> subjects = new ArrayList<>();
    for (Join join : analysis.joins()) {
      if (join.ownColumn().isEmpty()
          || !(join.isEquality() || DIFFERENCES.contains(join.operator()))) {
        return Optional.empty();
      }
      (join.isEquality() ? given : subjects).add(join.ownColumn().get());
    }
    return subjects.size() > 1 || subjects.stream().anyMatch(given::contains)
        ? Optional.empty()
        : Optional.of(
            new GroupShape(
                rule, given.stream().distinct().toList(), subjects.stream().findFirst()));
  }

  /** The rows that it speaks of, and whose group is known. */
  RowSet selected(Draft draft) {
    List<String> others = new ArrayList<>(rule.columns());
    subject.ifPresent(others::remove);
    return new Evaluator(draft.relation(), draft.nulls, draft.execution)
        .select(rule, rule.analysis().sFilters())
        .and(draft.intact(others));
  }
}
