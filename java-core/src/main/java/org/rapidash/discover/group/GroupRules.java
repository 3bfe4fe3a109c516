package org.rapidash.discover.group;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;

/**
 * Finds the keys, dependencies and order rules that chance and shorter rules do not explain.
 *
 * <p>The lattice finds every rule that holds, and on a wide table most are coincidences. This
 * search asks first whether a candidate could be surprising, and gives it up after a few rows that
 * disagree. Columns are added from the one with the most values down. In a long table, a sample
 * drawn around that first column keeps its groups whole.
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

  /** A sample around a column must have so many of its groups to stand for the table. */
  private static final int FEWEST_GROUPS = 40;

  private final Sample sample;
  private final NullMode nulls;
  private final int maxPredicates;
  private final Leniency leniency;
  private final Keys keys;
  private final List<Integer> order;
  private final double[] collisionChances;
  private final Grouping[] singles;

  /** For each two columns, how often rows that agree on the first differ in the second. */
  private final double[][] disagreements;

  public GroupRules(Sample sample, NullMode nulls, int maxPredicates, Leniency leniency) {
    this.sample = sample;
    this.nulls = nulls;
    this.maxPredicates = maxPredicates;
    this.leniency = leniency;
    keys = new Keys(sample, leniency);
    List<Feature> features = sample.features();
    collisionChances = features.stream().mapToDouble(Feature::collisionChance).toArray();
    order =
        IntStream.range(0, features.size())
            .filter(column -> features.get(column).size() > 1)
            .boxed()
            .sorted(Comparator.comparingInt(column -> -features.get(column).size()))
            .toList();
    singles = new Grouping[features.size()];
    disagreements = new double[features.size()][];
    sample.execution().forEach(order.size(), index -> prepare(order.get(index)));
  }

  private void prepare(int column) {
    Feature feature = sample.feature(column);
    boolean lacksPartners = feature.size() > feature.present() / 3;
    boolean keepsManyGroups = feature.size() >= 2 * sample.scale() * FEWEST_GROUPS;
    Sample own =
        sample.isSparse() && (lacksPartners || keepsManyGroups)
            ? sample.around(feature.name())
            : sample;
    singles[column] = Grouping.of(own.rows() < 2 ? sample : own, nulls).with(column);
    disagreements[column] = singles[column].disagreements();
  }

  /** The columns that vary, those with the most values first. */
  public List<Integer> columns() {
    return order;
  }

  public Grouping single(int column) {
    return singles[column];
  }

  /** How often rows that agree on one column differ in another. */
  public double disagreement(int given, int column) {
    return disagreements[given][column];
  }

  public List<Proposal> find() {
    List<Proposal> proposals = new ArrayList<>();
    if (maxPredicates >= 2) {
      proposals.addAll(Orders.find(Grouping.of(sample, nulls), leniency));
    }
    double[] unexplained = Arrays.stream(collisionChances).map(chance -> 1 - chance).toArray();
    proposals.addAll(
        sample
            .execution()
            .flatMap(
                order,
                column -> {
                  List<Proposal> own = new ArrayList<>();
                  keys.single(singles[column]).ifPresent(own::add);
                  visit(singles[column], unexplained, collisionChances, own);
                  return own;
                }));

    return proposals;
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

    int last = grouping.columns().get(size - 1);
    double pairs = grouping.groups().pairs();
    double[] own =
        size == 1
            ? disagreements[last]
            : size + 1 < maxPredicates ? grouping.disagreements() : null;
    for (int column : order.subList(order.indexOf(last) + 1, order.size())) {
      keys.joint(grouping, column, pairs * colliding[column]).ifPresent(found::add);
      // A column that these determine splits no group.
      if (own != null && size + 1 < maxPredicates && own[column] > 0.02 * differing[column]) {
        double[] lessDiffering = differing.clone();
        double[] lessColliding = colliding.clone();
        for (int other : order) {
          lessDiffering[other] = min(differing[other], own[other], disagreements[column][other]);
          lessColliding[other] =
              min(
                  colliding[other],
                  sameness(own[other], other),
                  sameness(disagreements[column][other], other));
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
