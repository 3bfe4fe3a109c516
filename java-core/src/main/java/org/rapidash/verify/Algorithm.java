package org.rapidash.verify;

import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.range.RangeSearch;
import org.rapidash.verify.range.RangeSearch.Structure;

/** The ways to verify and count. All give the same answers. */
public enum Algorithm {
  AUTO(null),
  RANGE_TREE(Structure.RANGE_TREE),
  KD_TREE(Structure.KD_TREE);

  /** Null for the tuned path. */
  private final Structure structure;

  Algorithm(Structure structure) {
    this.structure = structure;
  }

  /** One violation, unless the rule holds. */
  public Optional<Pair> witness(Verifier verifier, Constraint rule) {
    if (structure == null || rule.isRowRule()) {
      return verifier.witness(rule);
    }
    return verifier.headFirst(part -> search(verifier.plan(part, rule)).witness());
  }

  public long count(Verifier verifier, Constraint rule) {
    return structure == null || rule.isRowRule()
        ? verifier.count(rule)
        : search(verifier.plan(rule)).count();
  }

  private RangeSearch search(Plan plan) {
    return new RangeSearch(plan, structure);
  }
}
