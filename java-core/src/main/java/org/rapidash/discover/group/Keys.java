package org.rapidash.discover.group;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.rapidash.constraint.CommonRules;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.KeyChance;
import org.rapidash.discover.sample.Sample;
import org.rapidash.table.Family;

/** Judges keys by the collisions that their columns would have by chance. */
final class Keys {
  /** The fewest colliding pairs in some columns that one more could be surprising to part. */
  static final int FEWEST_COLLISIONS = 7;

  private static final double TOLERATED = 0.02;

  /** Two columns may have this share of their expected collisions, if those are very few rows. */
  private static final double TOLERATED_IF_RARE = 0.12;

  private static final double RARE = 0.002;
  private static final int FEWEST_ROWS = 8;

  /** A column that is mostly empty needs so many values to show that they do not repeat. */
  private static final int FEWEST_SPARSE_ROWS = 30;

  private static final Pattern TIME_OF_DAY = Pattern.compile("\\d[ T]\\d\\d?:\\d\\d");

  private final Sample sample;
  private final Leniency leniency;

  Keys(Sample sample, Leniency leniency) {
    this.sample = sample;
    this.leniency = leniency;
  }

  Optional<Proposal> single(Grouping grouping) {
    Feature feature = sample.feature(grouping.columns().get(0));
    double support = (double) feature.present() / feature.rows();
    double repeats = grouping.share(grouping.groups().repeats());
    double allowed = mayCoincide(feature) ? 0 : leniency.share(TOLERATED) * support;
    return feature.present() * sample.scale() >= (support > 0.5 ? FEWEST_ROWS : FEWEST_SPARSE_ROWS)
            && repeats <= allowed
            && KeyChance.isDesigned(feature, sample.scale(), repeats)
        ? Optional.of(
            new Proposal(
                CommonRules.unique(grouping.names()), Proposal.Form.KEY, support, support, allowed))
        : Optional.empty();
  }

  /** Two things may well have one name, and two events one time. Nobody promised otherwise. */
  private static boolean mayCoincide(Feature feature) {
    if (feature.isQuantity()) {
      return !feature.isNumber();
    }
    int tried = feature.family() == Family.TEXT ? Math.min(feature.size(), 32) : 0;
    return 2 * IntStream.range(0, tried).filter(code -> isNameOrTime(feature.text(code))).count()
        > tried;
  }

  private static boolean isNameOrTime(String text) {
    return (text.contains(" ") && text.chars().noneMatch(Character::isDigit))
        || TIME_OF_DAY.matcher(text).find();
  }

  /** Some columns and one more, which chance would give so many colliding pairs. */
  Optional<Proposal> joint(Grouping grouping, int column, double collisions) {
    Sample own = grouping.sample();
    List<Integer> all = new ArrayList<>(grouping.columns());
    all.add(column);
    double expected = Math.min(collisions, grouping.groups().repeats());
    // The rest of the table must bear it out too, and has more pairs than the sample.
    double needed = all.size() * (Math.log(sample.names().size()) - 1) + FEWEST_COLLISIONS;
    if (expected
            < Math.max(FEWEST_COLLISIONS, needed / Math.pow(own.scale(), own.isSparse() ? 1 : 2))
        || !all.stream().allMatch(this::mayBePart)) {
      return Optional.empty();
    }
    double ifRare =
        all.size() > 2
            ? 0
            : Math.min(leniency.share(TOLERATED_IF_RARE) * (expected - needed), RARE * own.rows());
    double allowed = Math.max(leniency.share(TOLERATED) * expected, ifRare);
    return grouping.groups().collisions(own.feature(column), grouping.nulls(), allowed) <= allowed
            && needsEach(grouping, all)
        ? Optional.of(
            new Proposal(
                CommonRules.unique(grouping.names(column)),
                Proposal.Form.KEY,
                1,
                grouping.share(expected),
                grouping.share(allowed)))
        : Optional.empty();
  }

  private boolean mayBePart(int column) {
    Feature feature = sample.feature(column);
    return feature.missing() <= feature.rows() / 20 && !feature.isMeasurement();
  }

  private boolean needsEach(Grouping grouping, List<Integer> columns) {
    // Without its first column, a sample around that one would have too few pairs.
    for (int left = grouping.sample().isSparse() ? 1 : 0; left < columns.size() - 1; left++) {
      Grouping rest = Grouping.of(grouping.sample(), grouping.nulls());
      for (int index = 0; index < columns.size(); index++) {
        rest = index == left ? rest : rest.with(columns.get(index));
      }
      if (rest.groups().pairs() * sample.feature(columns.get(left)).collisionChance()
          < FEWEST_COLLISIONS) {
        return false;
      }
    }
    return true;
  }
}
