package org.rapidash.constraint.implication;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;

/**
 * The implication test of Chu, Ilyas and Papotti (2013), extended to missing values.
 *
 * <p>Suppose that two rows violate a rule. Wherever they satisfy all predicates of another rule but
 * one, they must fail that one. If repeating this ends in a contradiction, the other rules imply
 * the first. The test is sound but, as the complete one is coNP-complete, it does not reason by
 * cases.
 *
 * <p>Chu et al. conclude a failed predicate's negation. That is wrong when missing values are
 * skipped, so here a failed predicate only rules out its own outcomes, and "missing" may remain.
 */
final class Implication {
  /** Rule i as written is nogood 2i, and with s and t swapped it is nogood 2i + 1. */
  private final List<int[]> nogoods = new ArrayList<>();

  private final Propagator propagator;

  /**
   * @param rowPremises row rules that are never tested. Only those that share a comparison with
   *     {@code rules} are used, since each one costs time in every test.
   */
  Implication(
      List<Constraint> rules,
      List<Constraint> rowPremises,
      NullMode nulls,
      Runnable checkCancelled) {
    Comparisons comparisons = new Comparisons(nulls);
    for (Constraint rule : rules) {
      checkCancelled.run();
      addBothWays(rule, comparisons);
    }
    for (Constraint rule : rowPremises) {
      checkCancelled.run();
      if (rule.predicates().stream().anyMatch(comparisons::knows)) {
        addBothWays(rule, comparisons);
      }
    }
    nogoods.addAll(comparisons.laws(checkCancelled));
    propagator = new Propagator(comparisons.domains(), nogoods);
  }

  private void addBothWays(Constraint rule, Comparisons comparisons) {
    nogoods.add(comparisons.literals(rule));
    nogoods.add(comparisons.literals(rule.swapped()));
  }

  /** Whether the rules that are left imply this one. If so, it takes no part in later tests. */
  boolean dropIfImplied(int rule) {
    setActive(rule, false);
    boolean implied = propagator.refutes(nogoods.get(2 * rule));
    setActive(rule, !implied);
    return implied;
  }

  private void setActive(int rule, boolean active) {
    propagator.setActive(2 * rule, active);
    propagator.setActive(2 * rule + 1, active);
  }
}
