package org.rapidash.discover.column;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;
import org.rapidash.table.Family;

/** Finds what one column keeps to: never missing, and a list, a range or a pattern. */
public final class ColumnRules {
  /** The share of the rows that may be blank in a column that is meant to be filled. */
  private static final double TOLERATED_BLANKS = 0.005;

  /** The share of the values that may look like slips. */
  private static final double TOLERATED_SLIPS = 0.02;

  /** Fewer rows do not show what a column keeps to. */
  private static final int FEWEST_ROWS = 8;

  private ColumnRules() {}

  public static List<Proposal> find(Sample sample, Leniency leniency) {
    return sample.execution().flatMap(sample.names(), name -> of(sample, name, leniency));
  }

  private static List<Proposal> of(Sample sample, String name, Leniency leniency) {
    List<Proposal> proposals = new ArrayList<>();
    // Proposed for any column, since the whole table settles it in one quick pass.
    Predicate filled = new Predicate.IsNull(sample.feature(name).cell(), true);
    proposals.add(propose(Constraint.stating(filled), 1, leniency.share(TOLERATED_BLANKS)));
    proposals.addAll(values(sample, name, leniency));
    return sample.table().rows() < FEWEST_ROWS ? List.of() : proposals;
  }

  private static List<Proposal> values(Sample sample, String name, Leniency leniency) {
    Feature feature = sample.feature(name);
    if (feature.present() < FEWEST_ROWS) {
      return List.of();
    }
    double support = (double) feature.present() / feature.rows();
    double share = leniency.share(TOLERATED_SLIPS);
    int spare = (int) (share * feature.present());
    List<Constraint> rules = new ArrayList<>();
    Lists.of(feature, sample, spare)
        .or(() -> feature.isNumber() ? Ranges.of(feature, sample, spare) : Optional.empty())
        .or(() -> feature.family() == Family.TEXT ? Shapes.of(feature, spare) : Optional.empty())
        .ifPresent(test -> rules.add(Constraint.stating(test)));
    // Which value it is may change with the batch, as a year does.
    if (Lists.hasOneValue(feature, spare)) {
      rules.add(CommonRules.determines(List.of(), name));
    }
    return rules.stream()
        .map(rule -> propose(rule, support, 1.5 * share * support))
        .map(proposal -> proposal.withRefit(wider -> values(wider, name, leniency)))
        .toList();
  }

  private static Proposal propose(Constraint rule, double support, double tolerated) {
    return new Proposal(rule, Proposal.Form.COLUMN, support, 0, tolerated);
  }
}
