package org.rapidash.discover.group;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.CommonRules;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;

/**
 * Finds the keys, dependencies and order rules that chance and shorter rules do not explain.
 *
 * <p>The lattice finds every rule that holds, and on a wide table most are coincidences. This
 * search asks first whether a candidate could be surprising, and gives it up after a few rows that
 * disagree. Columns are added from the one with the most values down.
 */
public final class GroupRules {
  /** The violations that chance would give a dependency, for each column that determines. */
  static final double FEWEST_EXPECTED = 15;

  private static final double TOLERATED_DISSENT = 0.03;

  /** The share of the rows that must have a partner, with one determining column and with more. */
  private static final double LEAST_REPEATS = 0.03;

  private static final double LEAST_JOINT_REPEATS = 0.2;

  /** A column that fewer columns nearly determine is not told much by one more. */
  private static final double LEAST_UNEXPLAINED = 0.05;

  /** Columns with fewer repeats are all but a key. */
  static final double NEARLY_KEY = 0.1;

  private final Singles singles;
  private final Sample sample;
  private final int maxPredicates;
  private final Leniency leniency;
  private final Keys keys;
  private final List<Integer> order;
  private final double[] collisionChances;

  private GroupRules(Singles singles, int maxPredicates, Leniency leniency) {
    this.singles = singles;
    this.maxPredicates = maxPredicates;
    this.leniency = leniency;
    sample = singles.sample();
    keys = new Keys(sample, leniency);
    order = singles.columns();
    collisionChances = sample.features().stream().mapToDouble(Feature::collisionChance).toArray();
  }

  public static List<Proposal> find(Singles singles, int maxPredicates, Leniency leniency) {
    GroupRules search = new GroupRules(singles, maxPredicates, leniency);
    List<Proposal> proposals = new ArrayList<>();
    if (maxPredicates >= 2) {
      proposals.addAll(Orders.find(Grouping.of(singles.sample(), singles.nulls()), leniency));
    }
    proposals.addAll(singles.sample().execution().flatMap(singles.columns(), search::startingWith));
    return proposals;
  }

  private List<Proposal> startingWith(int column) {
    List<Proposal> found = new ArrayList<>();
    keys.single(singles.grouping(column)).ifPresent(found::add);
    double[] differing = Arrays.stream(collisionChances).map(chance -> 1 - chance).toArray();
    visit(singles.grouping(column), differing, collisionChances, found);
    return found;
  }

  /**
   * Tries the rules on some equalities, and then adds another.
   *
   * @param differing for each column, the least chance that it differs where only some of these
   *     equalities hold
   * @param colliding the least chance that it is the same there
   */
  private void visit(
      Grouping grouping, double[] differing, double[] colliding, List<Proposal> found) {
    sample.execution().check();
    int size = grouping.columns().size();
    double repeats = grouping.share(grouping.groups().repeats());
    if (size >= maxPredicates || grouping.groups().repeats() < Keys.FEWEST_COLLISIONS) {
      return;
    }
    for (int column : order) {
      if (!grouping.columns().contains(column)
          && repeats >= (size == 1 ? LEAST_REPEATS : LEAST_JOINT_REPEATS)
          && (size == 1 || differing[column] >= LEAST_UNEXPLAINED)) {
        dependency(grouping, column, differing[column]).ifPresent(found::add);
      }
    }
    if (size + 2 <= maxPredicates) {
      found.addAll(Orders.find(grouping, leniency));
    }

    List<Integer> later =
        order.subList(order.indexOf(grouping.columns().get(size - 1)) + 1, order.size());
    double pairs = grouping.groups().pairs();
    later.forEach(
        column -> keys.joint(grouping, column, pairs * colliding[column]).ifPresent(found::add));
    if (size + 1 == maxPredicates) {
      return;
    }
    double[] own = grouping.disagreements();
    for (int column : later) {
      // A column that these determine splits no group.
      if (own[column] > 0.02 * differing[column]) {
        double[] lessDiffering = differing.clone();
        double[] lessColliding = colliding.clone();
        for (int other : order) {
          double added = singles.disagreement(column, other);
          lessDiffering[other] = min(differing[other], own[other], added);
          lessColliding[other] =
              min(colliding[other], sameness(own[other], other), sameness(added, other));
        }
        visit(grouping.with(column), lessDiffering, lessColliding, found);
      }
    }
  }

  /** The chance of a collision, from a sample that is too small to measure a tiny one. */
  private double sameness(double disagreement, int column) {
    return collisionChances[column] < 0.01 ? collisionChances[column] : 1 - disagreement;
  }

  private static double min(double first, double second, double third) {
    return Math.min(first, Math.min(second, third));
  }

  private Optional<Proposal> dependency(Grouping grouping, int column, double differing) {
    int size = grouping.columns().size();
    double tolerated = leniency.share(TOLERATED_DISSENT / size);
    return Dependence.of(grouping, column, differing, size * FEWEST_EXPECTED, tolerated)
        .map(
            found ->
                new Proposal(
                    CommonRules.determines(grouping.names(), sample.names().get(column)),
                    Proposal.Form.DEPENDENCY,
                    grouping.share(grouping.groups().size()),
                    grouping.share(found.expected()),
                    grouping.share(found.allowed())));
  }
}
