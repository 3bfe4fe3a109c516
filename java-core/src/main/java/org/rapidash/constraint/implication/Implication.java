package org.rapidash.constraint.implication;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;

/**
 * The implication test of Chu, Ilyas and Papotti (2013), extended to missing values.
 *
 * <p>Suppose that two rows violate a rule. Wherever they satisfy all predicates of another rule but
 * one, they must fail that one. If repeating this ends in a contradiction, the other rules imply
 * the first. The test is sound but, as the complete one is coNP-complete, it reasons by cases only
 * over the alternatives of one "or" or list in the first rule.
 *
 * <p>Chu et al. conclude a failed predicate's negation. That is wrong when missing values are
 * skipped, so here a failed predicate only rules out its own outcomes, and "missing" may remain.
 */
final class Implication {
  /** Rule i as written is nogood 2i, and with s and t swapped it is nogood 2i + 1. */
  private final List<int[]> nogoods = new ArrayList<>();

  private final List<List<int[]>> alternatives = new ArrayList<>();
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
    Translation translation = new Translation(nulls);
    for (Constraint rule : rules) {
      checkCancelled.run();
      addBothWays(rule, translation);
      alternatives.add(translation.alternatives(rule));
    }
    for (Constraint rule : rowPremises) {
      checkCancelled.run();
      if (rule.predicates().stream().anyMatch(translation::knows)) {
        addBothWays(rule, translation);
      }
    }
    Variables variables = translation.finish(checkCancelled);
    nogoods.addAll(variables.laws());
    propagator = new Propagator(variables.domains(), nogoods);
  }

  private void addBothWays(Constraint rule, Translation translation) {
    nogoods.add(translation.literals(rule));
    nogoods.add(translation.literals(rule.swapped()));
  }

  /** Whether the rules that are left imply this one. If so, it takes no part in later tests. */
  boolean dropIfImplied(int rule) {
    setActive(rule, false);
    boolean implied = propagator.refutes(nogoods.get(2 * rule));
    for (int[] cases : alternatives.get(rule)) {
      implied = implied || refutesEach(nogoods.get(2 * rule), cases);
    }
    setActive(rule, !implied);
    return implied;
  }

  private boolean refutesEach(int[] violation, int[] cases) {
    int[] assumptions = Arrays.copyOf(violation, violation.length + 1);
    for (int assumed : cases) {
      assumptions[violation.length] = assumed;
      if (!propagator.refutes(assumptions)) {
        return false;
      }
    }
    return true;
  }

  private void setActive(int rule, boolean active) {
    propagator.setActive(2 * rule, active);
    propagator.setActive(2 * rule + 1, active);
  }
}
