package org.rapidash.learn;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.group.Consensus;
import org.rapidash.discover.group.Grouping;
import org.rapidash.discover.group.Groups;
import org.rapidash.discover.group.Singles;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;

/**
 * Finds dependencies on one column through heavy dirt.
 *
 * <p>Agreement far above chance makes a dependency or a tendency. What tells them apart is the
 * exceptions. Those of a dependency are misspellings, or are strewn at random, or come from a few
 * bad reporters. Those of a tendency agree with each other, or lie near the usual value.
 */
public final class LooseDependencies {
  /**
   * One dependency.
   *
   * @param withCause the given column, and any other that explains many of its exceptions
   * @param dirt the share of the rows that differ from their group
   * @param gapsAreSlips whether nearly every row that lacks the value has a partner with it
   */
  public record Loose(
      String given,
      List<String> withCause,
      String subject,
      double dirt,
      double support,
      boolean exceptionsRecur,
      boolean gapsAreSlips) {
    public Constraint rule() {
      return CommonRules.determines(withCause, subject);
    }
  }

  private static final double FEWEST_EXPECTED = 25;

  /** A column is told by so many others at most: enough for one to stand in for another. */
  private static final int MOST_PER_SUBJECT = 4;

  /** Shares of the exceptions that chance would give. */
  private static final double TOLERATED_IF_RECURRING = 0.01;

  private static final double TOLERATED_IF_STREWN = 0.06;
  private static final double TOLERATED_IF_COARSE = 0.25;
  private static final double TOLERATED_IF_CORROBORATED = 0.5;
  private static final double TOLERATED_IF_REPORTED = 0.75;

  /** The part of the variance of being outvoted that the reporter must explain. */
  private static final double REPORTER_EFFECT = 0.15;

  private static final int MOST_REPORTERS = 200;
  private static final double MOST_GAPS = 0.5;

  /**
   * Two rows agree by chance less often on a fine column. On a coarse one, any value looks usual.
   */
  private static final double FINE = 0.1;

  private record Candidate(
      Grouping grouping, Feature subject, Consensus consensus, Dissent dissent) {
    double ratio() {
      return consensus.exceptions() / consensus.expected();
    }

    double likelyMostRatio() {
      return (consensus.exceptions() + 2 * Math.sqrt(consensus.exceptions()))
          / consensus.expected();
    }

    boolean isFine() {
      return subject.collisionChance() < FINE;
    }

    boolean isStrewn() {
      return !consensus.exceptionsRecur() && dissent.isFar() && dissent.isOnBothSides();
    }
  }

  /** A column that says who reported some others, and how much of their errors that explains. */
  private record Reporting(String column, List<Candidate> reported, double effect) {}

  private final Sample sample;
  private final Singles groups;
  private final List<Loose> found = new ArrayList<>();
  private final Optional<String> reporter;

  public LooseDependencies(Singles groups) {
    sample = groups.sample();
    this.groups = groups;
    List<List<Candidate>> byColumn =
        sample.execution().flatMap(groups.columns(), column -> List.of(candidates(column)));
    Optional<Reporting> reporting =
        byColumn.stream()
            .flatMap(own -> findReporter(own).stream())
            .max(Comparator.comparingDouble(Reporting::effect));
    reporter = reporting.map(Reporting::column);
    for (List<Candidate> candidates : byColumn) {
      candidates.forEach(
          each ->
              judge(
                  each,
                  candidates,
                  reporting.map(Reporting::reported).orElse(List.of()).contains(each)));
    }
  }

  /** For each column, those that tell it for most rows. */
  public List<Loose> best() {
    List<Loose> sorted = new ArrayList<>(found);
    sorted.sort(
        Comparator.comparing(Loose::exceptionsRecur)
            .thenComparingDouble(each -> each.dirt() - each.support()));
    List<Loose> best = new ArrayList<>();
    for (Loose each : sorted) {
      if (best.stream().filter(other -> other.subject().equals(each.subject())).count()
          < MOST_PER_SUBJECT) {
        best.add(each);
      }
    }
    return best;
  }

  /** The column that says who gave each row, if that explains the errors. */
  public Optional<String> reporter() {
    return reporter;
  }

  /** The usual share of wrong cells among the columns that others tell. */
  public double dirt() {
    double[] least =
        sample.names().stream()
            .flatMapToDouble(
                name ->
                    found.stream()
                        .filter(each -> each.subject().equals(name))
                        .mapToDouble(Loose::dirt)
                        .min()
                        .stream())
            .sorted()
            .toArray();
    return least.length == 0 ? 0 : least[(least.length - 1) / 2];
  }

  private List<Candidate> candidates(int column) {
    Grouping grouping = groups.grouping(column);
    List<Candidate> candidates = new ArrayList<>();
    if (grouping.share(grouping.groups().repeats()) < 0.1
        || sample.feature(column).isMeasurement()) {
      return candidates;
    }
    for (int other : groups.columns()) {
      sample.execution().check();
      Feature subject = grouping.sample().feature(other);
      double agreement = 1 - groups.disagreement(column, other);
      double chance = sample.feature(other).collisionChance();
      if (other != column && agreement - chance >= 0.15 * (1 - chance)) {
        Consensus consensus = Consensus.of(grouping.groups(), subject, NullMode.SKIP);
        if (consensus.expected() >= FEWEST_EXPECTED
            && consensus.breadth() >= FEWEST_EXPECTED / 2
            && consensus.exceptions() <= TOLERATED_IF_REPORTED * consensus.expected()
            && !grouping.blursInto(subject)) {
          candidates.add(
              new Candidate(grouping, subject, consensus, new Dissent(grouping.groups(), subject)));
        }
      }
    }
    return candidates;
  }

  private void judge(Candidate candidate, List<Candidate> siblings, boolean isReported) {
    double tolerated =
        candidate.dissent().isMostlyMisspelt()
            ? TOLERATED_IF_CORROBORATED
            : candidate.isStrewn() ? toleratedIfStrewn(candidate, siblings) : 0;
    boolean areSlips =
        isReported
            || (candidate.likelyMostRatio() <= tolerated
                && siblings.stream().noneMatch(other -> explains(other, candidate)));
    if (areSlips || candidate.ratio() <= TOLERATED_IF_RECURRING) {
      Grouping grouping = candidate.grouping();
      found.add(
          new Loose(
              grouping.names().get(0),
              isReported ? grouping.names() : withCause(candidate),
              candidate.subject().name(),
              (double) candidate.consensus().exceptions() / grouping.groups().size(),
              grouping.share(grouping.groups().size()),
              !areSlips && candidate.consensus().exceptionsRecur(),
              candidate
                  .dissent()
                  .gapsAreSlips(
                      isReported ? MOST_GAPS : Math.min(MOST_GAPS, 0.01 + 3 * candidate.ratio()))));
    }
  }

  /**
   * The determining column, and another if one of its values nearly always comes with an exception.
   * Those rows are of another sort, and no slips.
   */
  private List<String> withCause(Candidate candidate) {
    Grouping grouping = candidate.grouping();
    return groups.columns().stream()
        .filter(column -> !grouping.columns().contains(column))
        .filter(column -> !sample.names().get(column).equals(candidate.subject().name()))
        .filter(column -> candidate.dissent().takesInWholeValue(grouping.sample().feature(column)))
        .max(Comparator.comparingDouble(column -> sample.feature(column).collisionChance()))
        .map(grouping::names)
        .orElse(grouping.names());
  }

  /** In small groups no exception can recur, so it takes another column that is as dirty. */
  private double toleratedIfStrewn(Candidate candidate, List<Candidate> siblings) {
    boolean isCorroborated =
        siblings.stream()
            .anyMatch(
                other ->
                    !other.equals(candidate)
                        && other.isFine()
                        && other.isStrewn()
                        && other.ratio() > candidate.ratio() / 2
                        && other.ratio()
                            < Math.min(TOLERATED_IF_CORROBORATED, 2 * candidate.ratio() + 0.05)
                        && other.dissent().isEven());
    // Where most rows are alone, those that meet are often different things that agree by luck.
    Grouping grouping = candidate.grouping();
    if (isCorroborated && candidate.dissent().isEven()) {
      return grouping.share(grouping.groups().size()) > 0.5
          ? TOLERATED_IF_CORROBORATED
          : 2 * TOLERATED_IF_STREWN;
    }
    if (candidate.dissent().isEven() && candidate.dissent().hasLargeGroups()) {
      return candidate.isFine() ? TOLERATED_IF_CORROBORATED : TOLERATED_IF_COARSE;
    }
    return candidate.isFine() ? TOLERATED_IF_STREWN : TOLERATED_IF_RECURRING;
  }

  /**
   * Whether a loose dependency is only what a tight one passes on, as a state does to its rates.
   */
  private boolean explains(Candidate tight, Candidate loose) {
    Groups own = loose.grouping().groups();
    Feature given = loose.grouping().sample().feature(loose.grouping().columns().get(0));
    if (tight.ratio() >= loose.ratio() / 4
        || tight.subject().collisionChance() < 1.3 * given.collisionChance()) {
      return false;
    }
    int[] rows =
        IntStream.range(0, own.count())
            .flatMap(group -> Arrays.stream(own.rows(group)))
            .sorted()
            .toArray();
    Groups coarser = Groups.of(rows).refine(tight.subject(), NullMode.SKIP);
    return coarser.disagreement(loose.subject(), NullMode.SKIP, rows.length)
        <= 1.5 * own.disagreement(loose.subject(), NullMode.SKIP, rows.length);
  }

  /**
   * A column of labels that each group has about once, and whose rows are mostly right or wrong.
   */
  private Optional<Reporting> findReporter(List<Candidate> candidates) {
    List<Candidate> fine = candidates.stream().filter(Candidate::isFine).toList();
    List<Reporting> possible = new ArrayList<>();
    for (int column : fine.size() < 2 ? List.<Integer>of() : groups.columns()) {
      Grouping grouping = fine.get(0).grouping();
      Feature feature = grouping.sample().feature(column);
      if (!feature.isQuantity()
          && feature.size() > 2
          && feature.size() <= Math.min(MOST_REPORTERS, feature.rows() / 10)
          && grouping.share(grouping.with(column).groups().repeats()) < 0.05) {
        double[] effects =
            fine.stream()
                .mapToDouble(each -> effect(feature, each.dissent().rows()))
                .sorted()
                .toArray();
        // A bad reporter is wrong in several columns. In just one, it is a further cause.
        possible.add(new Reporting(feature.name(), fine, effects[effects.length - 2]));
      }
    }
    return possible.stream()
        .filter(each -> each.effect() >= REPORTER_EFFECT)
        .max(Comparator.comparingDouble(Reporting::effect));
  }

  private static double effect(Feature reporters, int[] dissenting) {
    double[] outvoted = new double[reporters.size() + 1];
    Arrays.stream(dissenting).forEach(row -> outvoted[reporters.codes()[row]]++);
    double mean = (double) dissenting.length / reporters.rows();
    double between = 0;
    for (int code = 0; code < outvoted.length; code++) {
      int rows = reporters.count(code);
      between += rows == 0 ? 0 : rows * Math.pow(outvoted[code] / rows - mean, 2);
    }
    // Each reporter explains a little by luck.
    return mean == 0 ? 0 : (between / (mean * (1 - mean)) - reporters.size()) / reporters.rows();
  }
}
