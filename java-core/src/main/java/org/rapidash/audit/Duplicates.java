package org.rapidash.audit;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.rapidash.discover.sample.Feature;
import org.rapidash.support.Bitmap;

/**
 * A key: of the rows that share one, at most one is right. A copy of an earlier row is surely too
 * many. Between rows that differ, the key alone cannot say, and leans only a little to the first.
 */
final class Duplicates implements Testimony {
  private static final double LATER_ODDS = 1.2;
  private static final double COPY_ODDS = 100;

  /** A column with so few values may have each in every group, as a panel has each year. */
  private static final int MOST_SLOTS = 64;

  private static final double FREE_SLOT_CERTAINTY = 0.9;

  private final Draft draft;
  private final GroupShape shape;
  private final Credibility credibility;
  private final BiPredicate<Integer, Integer> areCopies;
  private final GroupIndex index;
  private final Bitmap complaints;

  Duplicates(
      GroupShape shape,
      Credibility credibility,
      BiPredicate<Integer, Integer> areCopies,
      Draft draft) {
    this.draft = draft;
    this.shape = shape;
    this.credibility = credibility;
    this.areCopies = areCopies;
    index = new GroupIndex(draft, shape.given(), shape.selected(draft));
    complaints = new Bitmap(draft.rows());
    for (int row = 0; row < draft.rows(); row++) {
      if (opinion(row).complains()) {
        complaints.set(row);
      }
    }
  }

  @Override
  public List<String> columns() {
    return shape.rule().columns();
  }

  /** Shared out, so that the row's own odds do not grow with the length of the key. */
  @Override
  public double role(String column) {
    return (shape.given().contains(column) ? 1.0 : 0.1) / Math.max(1, shape.given().size());
  }

  @Override
  public Bitmap complaints() {
    return complaints;
  }

  @Override
  public Opinion opinion(int row) {
    int group = index.groupOf(row);
    if (group == GroupIndex.NO_GROUP || index.size(group) == 1) {
      return Opinion.NONE;
    }
    int first = index.member(group, 0);
    int others = index.size(group) - 1;
    double odds;
    if (row == first) {
      odds = areCopies.test(row, index.member(group, 1)) ? 1 / COPY_ODDS : others / LATER_ODDS;
    } else {
      odds = first < draft.oldRows || areCopies.test(first, row) ? COPY_ODDS : others * LATER_ODDS;
    }
    return new Opinion(Math.min(odds, credibility.odds()), 1);
  }

  @Override
  public List<Opinion> opinions(List<Change> changes) {
    return changes.stream()
        .map(change -> isFree(change) ? Opinion.NONE : new Opinion(LATER_ODDS, 1))
        .toList();
  }

  private boolean isFree(Change change) {
    return index.groupAfter(change) == GroupIndex.NO_GROUP;
  }

  /** The one usual value that the other rows with the rest of this key do not have. */
  @Override
  public List<Suggestion> suggestions(String column, int[] rows) {
    Domain domain = draft.domain(column);
    Feature feature = domain.feature;
    List<Suggestion> suggestions = new ArrayList<>();
    if (shape.given().size() < 2 || !shape.given().contains(column) || feature.size() == 0) {
      return suggestions;
    }
    int[] usual =
        IntStream.range(0, feature.size())
            .filter(code -> 2 * feature.count(code) > feature.count(feature.mode()))
            .limit(MOST_SLOTS + 1)
            .toArray();
    for (int i = 0; i < rows.length && usual.length > 2 && usual.length <= MOST_SLOTS; i++) {
      int row = rows[i];
      List<Change> free =
          IntStream.of(usual)
              .mapToObj(
                  code -> new Change(row, column, new Value(code, feature.firstRow(code), null)))
              .filter(this::isFree)
              .limit(2)
              .toList();
      if (free.size() == 1) {
        Change change = new Change(row, column, domain.existing(free.get(0).value().code()));
        suggestions.add(new Suggestion(change, FREE_SLOT_CERTAINTY, false));
      }
    }
    return suggestions;
  }
}
