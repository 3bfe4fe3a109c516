package org.rapidash.discover.group;

import java.util.Optional;
import org.rapidash.discover.sample.Feature;

/**
 * That groups agree on a column by more than luck.
 *
 * @param expected the rows that would differ from their group by chance
 * @param allowed those that may
 */
record Dependence(double expected, double allowed) {
  /** Real exceptions must be so much rarer than slips, or the rule is a mere tendency. */
  private static final double REAL_EXCEPTIONS = 0.2;

  /**
   * Judges one column.
   *
   * @param differing the least chance that it differs in rows that agree on fewer columns
   */
  static Optional<Dependence> of(
      Grouping grouping, int column, double differing, double fewest, double tolerated) {
    Groups groups = grouping.groups();
    Feature feature = grouping.sample().feature(column);
    if (groups.repeats() * differing < fewest
        || groups.disagreesOver(feature, grouping.nulls(), 3 * tolerated * differing)) {
      return Optional.empty();
    }
    Consensus consensus = Consensus.of(groups, feature, grouping.nulls());
    double expected = Math.min(consensus.expected(), consensus.repeats() * differing);
    // Equal measurements mostly have equal causes, whether or not they must.
    boolean isMeasured =
        grouping.columns().stream()
            .anyMatch(each -> grouping.sample().feature(each).isMeasurement());
    double allowed =
        tolerated * expected * (isMeasured || consensus.exceptionsRecur() ? REAL_EXCEPTIONS : 1);
    if (isMeasured && grouping.share(consensus.repeats()) < GroupRules.NEARLY_KEY) {
      return Optional.empty();
    }
    // The rest of the table must not be much worse than the sample.
    double carried = Math.min(allowed, 2.0 * (consensus.exceptions() + 4));
    // What rests on a few groups is a condition on their values.
    return expected >= fewest
            && consensus.breadth() >= 0.75 * fewest
            && consensus.exceptions() <= allowed
            && (consensus.exceptions() == 0 || !grouping.blursInto(feature))
        ? Optional.of(new Dependence(expected, carried))
        : Optional.empty();
  }
}
