package org.rapidash.discover.group;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.Constraint;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Feature;
import org.rapidash.support.IntList;
import org.rapidash.verify.Verifier;

/** Finds columns that rise or fall together, within groups or over the whole table. */
final class Orders {
  private static final double TOLERATED = 0.015;

  /** So many rows must have a place in the order to keep, and that share of all. */
  private static final int FEWEST_ROWS = 30;

  private static final double LEAST_SHARE = 0.1;

  /** Small groups keep any strong trend by luck. So the trend must fail often between groups. */
  private static final double LEAST_DISORDER = 0.1;

  private static final int FEWEST_VALUES = 8;
  private static final int FEWEST_IN_GROUP = 3;

  private final Grouping grouping;
  private final Grouping whole;
  private final double tolerated;

  /** Neighbours in the order of two columns, and against it. */
  private record Tally(int along, int against) {
    double disorder() {
      return (double) Math.min(along, against) / Math.max(1, along + against);
    }
  }

  private Orders(Grouping grouping, Leniency leniency) {
    this.grouping = grouping;
    whole = Grouping.of(grouping.sample(), grouping.nulls());
    tolerated = leniency.share(TOLERATED);
  }

  static List<Proposal> find(Grouping grouping, Leniency leniency) {
    List<Feature> ordered = new ArrayList<>();
    for (int column = 0; column < grouping.sample().names().size(); column++) {
      Feature feature = grouping.sample().feature(column);
      // Against two values, an order is a threshold.
      if (feature.isOrdered() && feature.size() > 2 && !grouping.columns().contains(column)) {
        ordered.add(feature);
      }
    }
    if (grouping.columns().stream().anyMatch(column -> !labelsGroups(grouping, column))) {
      return List.of();
    }
    ordered.removeIf(feature -> feature.isSerial() && !grouping.columns().isEmpty());
    Orders search = new Orders(grouping, leniency);
    List<Proposal> proposals = new ArrayList<>();
    for (int i = 0; i < ordered.size() && search.isEnough(grouping.groups().repeats()); i++) {
      for (Feature second : ordered.subList(i + 1, ordered.size())) {
        search.between(ordered.get(i), second).ifPresent(proposals::add);
      }
    }
    return proposals;
  }

  /** A number may label groups, as a customer's does. An amount has only small ones by luck. */
  private static boolean labelsGroups(Grouping grouping, int column) {
    Feature feature = grouping.sample().feature(column);
    Groups groups = grouping.groups();
    return !feature.isNumber()
        || (feature.precision().isWhole()
            && groups.size() >= FEWEST_IN_GROUP * groups.count()
            && grouping.share(groups.size()) > 0.8);
  }

  /**
   * Whether y rises or falls with the groups' number too, as with any input of a smooth function.
   */
  private boolean isSurface(Feature x, Feature y) {
    for (int column : grouping.columns()) {
      Feature label = grouping.sample().feature(column);
      if (label.isQuantity() && label.size() > FEWEST_VALUES) {
        Tally tally = tally(whole.groups().refine(x, grouping.nulls()), label, y);
        if (tally.along() + tally.against() >= FEWEST_ROWS && tally.disorder() < LEAST_DISORDER) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean isEnough(int rows) {
    return rows >= FEWEST_ROWS && grouping.share(rows) >= LEAST_SHARE;
  }

  private Optional<Proposal> between(Feature first, Feature second) {
    Tally tally = tally(grouping.groups(), first, second);
    if (tally.disorder() > 2 * tolerated
        || !isEnough(2 * (tally.along() + tally.against()))
        || (!grouping.columns().isEmpty()
            && tally(whole.groups(), first, second).disorder() < LEAST_DISORDER)) {
      return Optional.empty();
    }
    int placed = placedRows(first, second);
    if (!isEnough(placed)
        || Math.max(first.size(), second.size()) < FEWEST_VALUES
        || isSurface(first, second)
        || isSurface(second, first)) {
      return Optional.empty();
    }
    // The finer column is the cause, as a salary is of its tax rate.
    Feature x = second.size() > first.size() ? second : first;
    Feature y = x == first ? second : first;
    Constraint rule =
        CommonRules.monotone(x.name(), y.name(), grouping.names(), tally.against() > tally.along());
    Verifier verifier =
        new Verifier(grouping.sample().relation(), grouping.nulls(), grouping.sample().execution());
    if (verifier.needsMoreRemovals(rule, (long) (tolerated * placed))) {
      return Optional.empty();
    }
    double expected = grouping.share(placed);
    return Optional.of(
        new Proposal(
            rule,
            Proposal.Form.ORDER,
            grouping.share(grouping.groups().size()),
            expected,
            tolerated * expected));
  }

  /** Stops once both directions are clearly there. */
  private Tally tally(Groups groups, Feature first, Feature second) {
    int[] x = first.codes();
    int[] y = second.codes();
    int along = 0;
    int against = 0;
    for (int group = 0; group < groups.count(); group++) {
      for (int i = groups.starts[group] + 1; i < groups.starts[group + 1]; i++) {
        int s = groups.rows[i - 1];
        int t = groups.rows[i];
        if (Math.max(x[s], x[t]) < first.size() && Math.max(y[s], y[t]) < second.size()) {
          int direction = Integer.signum(x[s] - x[t]) * Integer.signum(y[s] - y[t]);
          along += direction > 0 ? 1 : 0;
          against += direction < 0 ? 1 : 0;
          if (Math.min(along, against) > 5 + (LEAST_DISORDER + tolerated) * (along + against)) {
            return new Tally(along, against);
          }
        }
      }
    }
    return new Tally(along, against);
  }

  /**
   * The rows that lie off the most frequent value in both columns, in groups where both vary. Two
   * columns that are never both above zero are in order too, but that is a condition.
   */
  private int placedRows(Feature first, Feature second) {
    int firstMode = first.mode();
    int secondMode = second.mode();
    IntList kept = new IntList();
    for (int row : grouping.groups().rows) {
      int x = first.codes()[row];
      int y = second.codes()[row];
      if (x != firstMode && y != secondMode && x < first.size() && y < second.size()) {
        kept.add(row);
      }
    }
    Groups groups = Groups.of(kept.toArray());
    for (int column : grouping.columns()) {
      groups = groups.refine(grouping.sample().feature(column), grouping.nulls());
    }
    return Math.min(
        Consensus.of(groups, first, grouping.nulls()).exceptions(),
        Consensus.of(groups, second, grouping.nulls()).exceptions());
  }
}
