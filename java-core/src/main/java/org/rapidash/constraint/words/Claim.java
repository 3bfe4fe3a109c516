package org.rapidash.constraint.words;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Predicate;

/** What a rule on one row says must be true: the conclusion, wherever all the premises are. */
record Claim(List<Predicate> premises, Predicate conclusion) {
  /** The last predicate gives the conclusion, unless that would read oddly. */
  static Claim of(Constraint rule) {
    List<Predicate> premises = new ArrayList<>(rule.predicates());
    if (premises.size() == 2 && Range.at(premises, 0).isPresent()) {
      return new Claim(List.of(), Predicate.all(premises).negated());
    }
    // "end >= start or end is null" is about the rows that have an end.
    int last = premises.size() - 1;
    boolean isGuard =
        last > 0
            && premises.get(last) instanceof Predicate.IsNull test
            && test.isNegated()
            && premises.get(last - 1).cells().containsAll(test.cells());
    Predicate forbidden = premises.remove(isGuard ? last - 1 : last);
    return new Claim(premises, forbidden.negated().oriented());
  }
}
