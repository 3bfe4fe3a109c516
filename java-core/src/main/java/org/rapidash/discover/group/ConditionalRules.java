package org.rapidash.discover.group;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Statements;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;

/**
 * Finds keys and dependencies that hold where a column has one value, and clearly fail elsewhere:
 * one active address for each customer, or a postcode that gives the street in one country.
 */
public final class ConditionalRules {
  private static final int MOST_VALUES = 12;
  private static final double LEAST_SHARE = 0.03;

  /** There are many more candidates than for plain rules, and most that hold are tendencies. */
  private static final double FEWEST_EXPECTED = 2 * GroupRules.FEWEST_EXPECTED;

  private static final double TOLERATED = 0.03;

  /** With fewer groups, a dependency is a few conditions. */
  private static final int FEWEST_GROUPS = 8;

  private final Sample sample;
  private final NullMode nulls;
  private final Singles plain;
  private final double tolerated;

  /** A value of a column, and how often its rows differ in each other column. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Selection(int column, int code, Predicate test, double[] differing) {}

  private ConditionalRules(Singles plain, Leniency leniency) {
    sample = plain.sample();
    nulls = plain.nulls();
    this.plain = plain;
    tolerated = leniency.share(TOLERATED);
  }

  public static List<Proposal> find(Singles plain, Leniency leniency) {
    ConditionalRules search = new ConditionalRules(plain, leniency);
    return plain.sample().execution().flatMap(plain.columns(), search::selectingBy);
  }

  private List<Proposal> selectingBy(int selector) {
    Feature feature = sample.feature(selector);
    boolean selects =
        feature.size() <= MOST_VALUES && (!feature.isNumber() || feature.precision().isWhole());
    List<Proposal> proposals = new ArrayList<>();
    for (int code = 0; code < feature.size() && selects; code++) {
      double share = (double) feature.count(code) / feature.rows();
      Optional<Predicate> test = Statements.oneOf(feature, List.of(code));
      if (share >= LEAST_SHARE && share <= 1 - 2 * LEAST_SHARE && test.isPresent()) {
        Grouping selected = select(sample, selector, code);
        Selection selection = new Selection(selector, code, test.get(), selected.disagreements());
        for (int column : plain.columns()) {
          sample.execution().check();
          if (column != selector && sample.feature(column).size() >= FEWEST_GROUPS) {
            proposals.addAll(within(selection, selected, column));
          }
        }
      }
    }
    return proposals;
  }

  private Grouping select(Sample from, int column, int code) {
    Feature own = from.feature(column);
    Feature usual = sample.feature(column);
    // Each sample numbers its values for itself.
    int wanted =
        from == sample
            ? code
            : IntStream.range(0, own.size())
                .filter(each -> own.literal(each).equals(usual.literal(code)))
                .findFirst()
                .orElse(-1);
    int[] rows =
        IntStream.range(0, from.rows()).filter(row -> own.codes()[row] == wanted).toArray();
    return new Grouping(from, nulls, List.of(), Groups.of(rows));
  }

  private List<Proposal> within(Selection selection, Grouping selected, int column) {
    Grouping everywhere = plain.grouping(column);
    if (everywhere.share(everywhere.groups().repeats()) < GroupRules.NEARLY_KEY) {
      return List.of();
    }
    Grouping rows =
        everywhere.sample() == sample
            ? selected
            : select(everywhere.sample(), selection.column(), selection.code());
    Grouping grouping = rows.with(column);
    double share = rows.share(rows.groups().size());
    double repeats = grouping.groups().repeats();
    Feature feature = rows.sample().feature(column);
    double collisions =
        Math.min(everywhere.groups().pairs() * share * share, rows.groups().size() / 2.0);
    boolean isKey =
        collisions >= FEWEST_EXPECTED
            && repeats <= 2 * tolerated * collisions
            && feature.missing() <= feature.rows() / 20
            && (!feature.isNumber() || feature.precision().isWhole())
            && repeatsElsewhere(everywhere, selection.column());
    if (isKey) {
      Constraint key = CommonRules.unique(grouping.names());
      return List.of(propose(key, Proposal.Form.CONDITIONAL_KEY, selection, rows, collisions));
    }
    List<Proposal> proposals = new ArrayList<>();
    if (grouping.groups().count() < FEWEST_GROUPS || repeats < 0.2 * rows.groups().size()) {
      return proposals;
    }
    for (int subject : plain.columns()) {
      double differing =
          Math.min(selection.differing()[subject], plain.disagreement(column, subject));
      if (subject != column && subject != selection.column() && differing >= 0.2) {
        Dependence.of(grouping, subject, differing, FEWEST_EXPECTED, tolerated)
            .map(Dependence::expected)
            .filter(expected -> failsElsewhere(everywhere, selection.column(), subject))
            .ifPresent(
                expected -> {
                  Constraint rule =
                      CommonRules.determines(grouping.names(), sample.names().get(subject));
                  proposals.add(
                      propose(
                          rule, Proposal.Form.CONDITIONAL_DEPENDENCY, selection, rows, expected));
                });
      }
    }
    return proposals;
  }

  /** Or else the two columns are a key together. With one other value, that is hard to tell. */
  private boolean repeatsElsewhere(Grouping grouping, int selector) {
    return grouping.with(selector).groups().repeats() >= FEWEST_EXPECTED / 2;
  }

  private boolean failsElsewhere(Grouping grouping, int selector, int subject) {
    Feature feature = grouping.sample().feature(subject);
    Consensus joint = Consensus.of(grouping.with(selector).groups(), feature, nulls);
    return joint.exceptions() >= Math.max(FEWEST_EXPECTED / 2, 0.08 * joint.expected());
  }

  private Proposal propose(
      Constraint plainRule,
      Proposal.Form form,
      Selection selection,
      Grouping rows,
      double expected) {
    List<Predicate> predicates =
        new ArrayList<>(List.of(selection.test(), selection.test().swapped()));
    predicates.addAll(plainRule.predicates());
    return new Proposal(
        new Constraint(predicates),
        form,
        rows.share(rows.groups().size()),
        rows.share(expected),
        (form == Proposal.Form.CONDITIONAL_KEY ? 2 : 1) * tolerated * rows.share(expected));
  }
}
