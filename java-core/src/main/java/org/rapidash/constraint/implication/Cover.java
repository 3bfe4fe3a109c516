package org.rapidash.constraint.implication;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.RuleKind;

/**
 * Drops the rules that others imply.
 *
 * <p>Rules are tried longest first and, among equals, last first, each against those that are left.
 * So of two rules that imply each other the simpler stays, or else the earlier.
 */
public final class Cover {
  private final NullMode nulls;
  private final Runnable checkCancelled;
  private final Set<Constraint> dropped = new HashSet<>();

  private Cover(NullMode nulls, Runnable checkCancelled) {
    this.nulls = nulls;
    this.checkCancelled = checkCancelled;
  }

  /**
   * The rules that remain, in their given order. Where they hold, the dropped ones hold too.
   *
   * @param checkCancelled called often; it stops the work by throwing
   */
  public static List<Constraint> of(
      List<Constraint> rules, NullMode nulls, Runnable checkCancelled) {
    Set<Constraint> distinct = new LinkedHashSet<>();
    List<Constraint> rowRules = new ArrayList<>();
    List<Constraint> keysAndDependencies = new ArrayList<>();
    List<Constraint> others = new ArrayList<>();
    for (Constraint rule : rules) {
      checkCancelled.run();
      if (distinct.add(rule)) {
        switch (RuleKind.of(rule)) {
          case ROW, EMPTY -> rowRules.add(rule);
          case KEY, DEPENDENCY -> keysAndDependencies.add(rule);
          default -> others.add(rule);
        }
      }
    }
    Cover cover = new Cover(nulls, checkCancelled);
    cover.reduce(others, keysAndDependencies, rowRules);
    // People read keys and dependencies most easily, so nothing else may displace them.
    cover.reduce(keysAndDependencies, List.of(), List.of());
    // A table of one row satisfies every rule on pairs, so those imply no row rule.
    cover.reduce(rowRules, List.of(), List.of());
    distinct.removeAll(cover.dropped);
    return List.copyOf(distinct);
  }

  private void reduce(
      List<Constraint> candidates, List<Constraint> pairPremises, List<Constraint> rowPremises) {
    if (candidates.isEmpty()) {
      return;
    }
    List<Constraint> trials = new ArrayList<>(candidates);
    trials.sort(Comparator.comparingInt(rule -> rule.predicates().size()));
    List<Constraint> rules = new ArrayList<>(trials);
    rules.addAll(pairPremises);
    Implication implication = new Implication(rules, rowPremises, nulls, checkCancelled);
    for (int i = trials.size() - 1; i >= 0; i--) {
      checkCancelled.run();
      if (implication.dropIfImplied(i)) {
        dropped.add(trials.get(i));
      }
    }
  }
}
