package org.rapidash.constraint.implication;

import static org.rapidash.constraint.implication.Propagator.complement;
import static org.rapidash.constraint.implication.Propagator.literal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Outcomes;
import org.rapidash.constraint.Predicate;

/**
 * Turns each predicate into a literal of a {@link Propagator}, which holds just where it is true.
 * What ties the literals together on any table is stated as further nogoods, the laws.
 */
final class Translation {
  // The values of a variable that stands for a match or a junction.
  private static final int YES = Outcomes.EQUAL;
  private static final int NO = Outcomes.LESS;

  /** Each case costs a propagation. */
  private static final int MAX_CASES = 64;

  private final Variables variables = new Variables();
  private final Presences presences;
  private final Comparisons comparisons;
  private final Formulas formulas;
  private final Map<Predicate, Integer> matches = new HashMap<>();
  private final Map<List<Integer>, Integer> conjunctions = new HashMap<>();

  Translation(NullMode nulls) {
    presences = new Presences(variables, nulls);
    comparisons = new Comparisons(variables, presences);
    formulas = new Formulas(variables, presences);
  }

  int[] literals(Constraint rule) {
    int[] literals = new int[rule.predicates().size()];
    for (int i = 0; i < literals.length; i++) {
      literals[i] = of(rule.predicates().get(i));
    }
    return literals;
  }

  /** For each short "or" or list among a rule's predicates, the literals of its alternatives. */
  List<int[]> alternatives(Constraint rule) {
    List<int[]> alternatives = new ArrayList<>();
    for (Predicate given : rule.predicates()) {
      Predicate predicate = given instanceof Predicate.In list ? list.asComparisons() : given;
      if (predicate instanceof Predicate.Any any && any.parts().size() <= MAX_CASES) {
        alternatives.add(any.parts().stream().mapToInt(this::of).toArray());
      }
    }
    return alternatives;
  }

  /** Whether an earlier rule makes this plain comparison, or else reads a cell that it tests. */
  boolean knows(Predicate predicate) {
    return (predicate instanceof Predicate.Compare comparison && comparison.isPlain())
        ? comparisons.knows(comparison.left(), comparison.right())
        : predicate.cells().stream().anyMatch(presences::knows);
  }

  /** Completes the laws. Call it once, after the last rule. */
  Variables finish(Runnable checkCancelled) {
    comparisons.addLaws(checkCancelled);
    formulas.addLaws();
    return variables;
  }

  private int of(Predicate predicate) {
    if (predicate instanceof Predicate.Compare comparison) {
      Variables.Edge edge =
          comparison.isPlain()
              ? comparisons.edge(comparison.left(), comparison.right())
              : formulas.edge(comparison);
      return edge.in(Outcomes.of(comparison.operator()));
    }
    if (predicate instanceof Predicate.IsNull test) {
      Operand operand = NormalForm.exact(test.operand());
      return test.isNegated() ? presences.present(operand) : presences.missing(operand);
    }
    if (predicate instanceof Predicate.Matches test) {
      int variable =
          matches.computeIfAbsent(
              test.isNegated() ? test.negated() : test,
              match -> presences.test(YES | NO, match.operands()));
      return literal(variable, test.isNegated() ? NO : YES);
    }
    if (predicate instanceof Predicate.In test) {
      return of(test.asComparisons());
    }
    List<Integer> parts = ((Predicate.Junction) predicate).parts().stream().map(this::of).toList();
    return predicate instanceof Predicate.All
        ? conjunction(parts)
        : complement(conjunction(parts.stream().map(Propagator::complement).toList()));
  }

  /** A literal that holds just where all these do (Tseitin's encoding). */
  private int conjunction(List<Integer> given) {
    List<Integer> parts = given.stream().distinct().sorted().toList();
    Integer known = conjunctions.get(parts);
    if (known != null) {
      return known;
    }
    int all = literal(variables.add(YES | NO), YES);
    int[] falseThoughAllHold = new int[parts.size() + 1];
    for (int i = 0; i < parts.size(); i++) {
      variables.implies(all, parts.get(i));
      falseThoughAllHold[i] = parts.get(i);
    }
    falseThoughAllHold[parts.size()] = complement(all);
    variables.forbid(falseThoughAllHold);
    conjunctions.put(parts, all);
    return all;
  }
}
