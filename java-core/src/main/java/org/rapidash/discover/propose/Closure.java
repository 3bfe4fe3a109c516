package org.rapidash.discover.propose;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Which columns follow from which, by way of formulas, bands and dependencies. */
final class Closure {
  record Step(List<String> given, String subject) {}

  private final List<Step> steps = new ArrayList<>();

  /** A chain breaks at a column that is often missing. */
  private final Predicate<String> isMostlyFilled;

  Closure(Predicate<String> isMostlyFilled) {
    this.isMostlyFilled = isMostlyFilled;
  }

  Closure copy() {
    Closure copy = new Closure(isMostlyFilled);
    copy.steps.addAll(steps);
    return copy;
  }

  void add(Step step) {
    steps.add(step);
  }

  void remove(Step step) {
    steps.remove(step);
  }

  boolean implies(Step step) {
    return of(step.given()).contains(step.subject());
  }

  Set<String> of(Collection<String> given) {
    Set<String> known = new HashSet<>(given);
    Set<String> usable = new HashSet<>(given);
    for (boolean grew = true; grew; ) {
      grew = false;
      for (Step step : steps) {
        if (!known.contains(step.subject()) && usable.containsAll(step.given())) {
          known.add(step.subject());
          if (isMostlyFilled.test(step.subject()) || !given.stream().allMatch(isMostlyFilled)) {
            grew |= usable.add(step.subject());
          }
        }
      }
    }
    return known;
  }
}
