package org.rapidash.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Bitmap;
import org.rapidash.support.RowSet;

/**
 * A dependency: the rows of each group vote on the value that it should have.
 *
 * <p>The odds of one value against another are a power of the ratio of their votes. Two against one
 * is then near certain, as independent slips would make it, while sixty against fifty is not: so
 * many rows do not agree by slips. Cells vote with the value that they came with, so no repair
 * confirms itself.
 */
final class Votes implements Testimony {
  private static final int POWER = 5;

  /** A dependency is written about its right side, and its left is what rows are known by. */
  private static final double GIVEN_ROLE = 0.04;

  /** The odds against a value that several rows of a group have, where such values are real. */
  private static final double RECURRING_ODDS = 0.02;

  /** A value with so many times the votes that slips would give it in its group is real. */
  private static final double FACTION_VOTES = 8;

  private final Draft draft;
  private final List<String> columns;
  private final String subject;
  private final Credibility credibility;
  private final IntToDoubleFunction weights;
  private final GroupIndex index;
  private final RowSet intact;
  private final int[] cast;
  private final int skipped;

  /** For each group its values, ascending, and their votes. */
  private final int[] starts;

  private final int[] values;
  private final float[] votes;
  private final double[] powers;
  private final int[] leaders;
  private final Bitmap complaints;
  private final double dirt;
  private final double outvotedShare;

  /** A row's vote has the given weight. */
  Votes(GroupShape shape, Credibility credibility, IntToDoubleFunction weights, Draft draft) {
    this.draft = draft;
    this.credibility = credibility;
    this.weights = weights;
    columns = shape.rule().columns();
    subject = shape.subject().orElseThrow();
    index = new GroupIndex(draft, shape.given(), shape.selected(draft));
    intact = draft.intact(List.of(subject));
    Domain domain = draft.domain(subject);
    cast = domain.feature.codes();
    skipped = draft.nulls == NullMode.SKIP ? domain.missing() : Value.NEW;
    starts = new int[index.count() + 1];
    values = new int[draft.rows()];
    votes = new float[draft.rows()];
    powers = new double[index.count()];
    leaders = new int[index.count()];
    count(new double[domain.missing() + 1]);
    outvotedShare = outvotedShare();
    complaints = new Bitmap(draft.rows());
    draft.execution.forRanges(
        draft.rows(),
        (from, to) -> {
          for (int row = from; row < to; row++) {
            if (isContested(index.groupOf(row)) && opinion(row).complains()) {
              complaints.set(row);
            }
          }
        });
    dirt = (double) complaints.count() / draft.rows();
  }

  private void count(double[] tally) {
    int size = 0;
    for (int group = 0; group < index.count(); group++) {
      for (int i = 0; i < index.size(group); i++) {
        int row = index.member(group, i);
        if (cast[row] != skipped) {
          if (tally[cast[row]] == 0) {
            values[size++] = cast[row];
          }
          tally[cast[row]] += weights.applyAsDouble(row);
        }
      }
      Arrays.sort(values, starts[group], size);
      leaders[group] = starts[group];
      for (int at = starts[group]; at < size; at++) {
        votes[at] = (float) tally[values[at]];
        leaders[group] = votes[at] > votes[leaders[group]] ? at : leaders[group];
        powers[group] += power(votes[at]);
        tally[values[at]] = 0;
      }
      starts[group + 1] = size;
    }
  }

  private double outvotedShare() {
    double all = 0;
    double outvoted = 0;
    for (int group = 0; group < index.count(); group++) {
      for (int at = starts[group]; at < starts[group + 1]; at++) {
        all += votes[at];
        outvoted += at == leaders[group] ? 0 : votes[at];
      }
    }
    return all == 0 ? 0 : outvoted / all;
  }

  private static double power(double votes) {
    return Math.pow(votes, POWER);
  }

  private boolean isContested(int group) {
    return group != GroupIndex.NO_GROUP && starts[group + 1] - starts[group] > 1;
  }

  private double votesFor(int group, int code) {
    int at = Arrays.binarySearch(values, starts[group], starts[group + 1], code);
    return at < 0 ? 0 : votes[at];
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public double role(String column) {
    return column.equals(subject) ? 1 : GIVEN_ROLE;
  }

  @Override
  public double dirt() {
    return dirt;
  }

  @Override
  public Bitmap complaints() {
    return complaints;
  }

  @Override
  public Opinion opinion(int row) {
    return opinion(row, index.groupOf(row), draft.codes(subject)[row]);
  }

  @Override
  public List<Opinion> opinions(List<Change> changes) {
    List<Opinion> opinions = new ArrayList<>();
    for (Change change : changes) {
      int row = change.row();
      opinions.add(
          change.column().equals(subject)
              ? opinion(row, index.groupOf(row), change.value().code())
              : opinion(row, index.groupAfter(change), draft.codes(subject)[row]));
    }
    return opinions;
  }

  /** As if the row were in this group and had this value. */
  private Opinion opinion(int row, int group, int code) {
    if (group == GroupIndex.NO_GROUP
        || (code == skipped && code != Value.NEW)
        || !intact.get(row)) {
      return Opinion.NONE;
    }
    double weight = weights.applyAsDouble(row);
    double own = group == index.groupOf(row) && cast[row] != skipped ? weight : 0;
    double allies = votesFor(group, code) - (code == cast[row] ? own : 0);
    double rivals = powers[group] - power(votesFor(group, code));
    if (own > 0 && code != cast[row]) {
      double former = votesFor(group, cast[row]);
      rivals += power(Math.max(0, former - own)) - power(former);
    }
    boolean hasAllies = allies > weight / 100;
    double odds = Math.max(0, rivals) / power(Math.max(0, allies) + weight);
    boolean isFaction =
        !credibility.equals(Credibility.GIVEN)
            && allies > FACTION_VOTES * (1 + outvotedShare * index.size(group));
    double most =
        isFaction || (hasAllies && credibility.exceptionsRecur())
            ? RECURRING_ODDS
            : credibility.odds();
    return new Opinion(
        odds * most / (odds + most), hasAllies ? draft.domain(subject).share(code) : 1);
  }

  @Override
  public List<Suggestion> suggestions(String column, int[] rows) {
    return column.equals(subject)
        ? Arrays.stream(rows).boxed().flatMap(this::leader).toList()
        : List.of();
  }

  private Stream<Suggestion> leader(int row) {
    int group = index.groupOf(row);
    int own = draft.codes(subject)[row];
    if (group == GroupIndex.NO_GROUP || powers[group] == 0) {
      return Stream.empty();
    }
    int best = leaders[group];
    if (values[best] == own || values[best] == draft.domain(subject).missing()) {
      return Stream.empty();
    }
    Change change = new Change(row, subject, draft.domain(subject).existing(values[best]));
    return Stream.of(new Suggestion(change, power(votes[best]) / powers[group], false));
  }
}
