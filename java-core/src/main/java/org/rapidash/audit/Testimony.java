package org.rapidash.audit;

import java.util.List;
import org.rapidash.support.Bitmap;

/** What one rule has to say about the rows of a {@link Draft}. Threads may share it. */
interface Testimony {
  /**
   * A rule's view of one row.
   *
   * @param odds that one of the cells which it reads is wrong
   * @param luck the chance that a wrong cell would have looked as good as this
   */
  record Opinion(double odds, double luck) {
    static final Opinion NONE = new Opinion(0, 1);

    /** Lower odds are not worth a look at a row. */
    static final double WORTH_A_LOOK = 0.05;

    boolean complains() {
      return odds >= WORTH_A_LOOK;
    }
  }

  /** Another value for a cell of a row. */
  record Change(int row, String column, Value value) {}

  /**
   * A change that a rule suggests.
   *
   * @param certainty the chance that it is right, if that cell is wrong
   * @param isSolved whether it comes from a formula, which allows no other
   */
  record Suggestion(Change change, double certainty, boolean isSolved) {}

  /** The columns that it reads. */
  List<String> columns();

  /** How much of a complaint falls on a column, from 1 for the one that the rule is about. */
  double role(String column);

  /**
   * The share of the rows that it complains about, as far as that shows how often cells go wrong.
   */
  default double dirt() {
    return 0;
  }

  /** Whether the other cells leave each only one value. */
  default boolean isFormula() {
    return false;
  }

  /** The rows that it complains about. */
  Bitmap complaints();

  Opinion opinion(int row);

  /** Its opinion of each row after a change to a column that it reads. */
  List<Opinion> opinions(List<Change> changes);

  /** What it would put into the cells of one of its columns in these rows. */
  List<Suggestion> suggestions(String column, int[] rows);
}
