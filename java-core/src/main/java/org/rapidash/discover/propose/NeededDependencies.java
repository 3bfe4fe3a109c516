package org.rapidash.discover.propose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleShape;
import org.rapidash.discover.sample.Sample;

/** Chooses the few dependencies from which the others follow, and adds them to a closure. */
final class NeededDependencies {
  private final Sample sample;
  private final Closure determined;

  NeededDependencies(Sample sample, Closure determined) {
    this.sample = sample;
    this.determined = determined;
  }

  static Closure.Step stepOf(Constraint dependency) {
    List<Predicate> across =
        dependency.predicates().stream().filter(Predicate::crossesRows).toList();
    RuleShape shape = RuleShape.of(new Constraint(across));
    return new Closure.Step(
        shape.given(), shape.subjects().isEmpty() ? "" : shape.subjects().get(0));
  }

  /** Drops what the others imply: long rules first, then those of fine and of late columns. */
  List<Proposal> among(
      List<Proposal> dependencies, java.util.function.Predicate<List<String>> isWithinFormula) {
    Map<Proposal, Closure.Step> steps = new HashMap<>();
    dependencies.forEach(each -> steps.put(each, stepOf(each.rule())));
    List<Proposal> sorted = new ArrayList<>(dependencies);
    // A measurement stands in for whatever label it was made from.
    Set<String> labelled = new HashSet<>();
    steps.values().stream()
        .filter(step -> step.given().size() == 1 && !isMeasured(step))
        .forEach(step -> labelled.add(step.subject()));
    sorted.removeIf(
        each -> isMeasured(steps.get(each)) && labelled.contains(steps.get(each).subject()));
    sorted.sort(
        Comparator.comparingInt((Proposal each) -> steps.get(each).given().size())
            .thenComparingInt(each -> fineness(steps.get(each)))
            .thenComparingInt(each -> sample.names().indexOf(steps.get(each).given().get(0)))
            .thenComparingInt(each -> sample.names().indexOf(steps.get(each).subject())));
    List<Proposal> needed = new ArrayList<>();
    for (Proposal each : sorted) {
      if (!determined.implies(steps.get(each))) {
        determined.add(steps.get(each));
        needed.add(each);
      }
    }
    for (Proposal each : List.copyOf(needed)) {
      determined.remove(steps.get(each));
      if (determined.implies(steps.get(each))) {
        needed.remove(each);
      } else {
        determined.add(steps.get(each));
      }
    }
    needed.removeIf(each -> isWithinFormula.test(each.rule().columns()));
    needed.sort(Comparator.comparingDouble(each -> -each.expected()));
    List<Proposal> kept = new ArrayList<>();
    List<List<String>> joint = new ArrayList<>();
    for (Proposal each : needed) {
      Closure.Step step = steps.get(each);
      // Of three columns that a curve ties together, any two may determine the third.
      boolean isRestated =
          step.given().size() > 1
              && joint.stream()
                  .anyMatch(
                      other ->
                          !other.equals(step.given())
                              && determined.of(other).containsAll(each.rule().columns()));
      if (!isRestated) {
        kept.add(each);
        joint.add(step.given());
      }
    }
    return kept;
  }

  private boolean isMeasured(Closure.Step step) {
    return step.given().stream().anyMatch(name -> sample.feature(name).isMeasurement());
  }

  /** About the logarithm of the determining values, so that a few typos do not count. */
  private int fineness(Closure.Step step) {
    double chance = 1;
    for (String name : step.given()) {
      chance *= Math.max(1e-9, sample.feature(name).collisionChance());
    }
    return (int) Math.round(-2 * Math.log(chance));
  }
}
