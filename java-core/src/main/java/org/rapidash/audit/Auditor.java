package org.rapidash.audit;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.learn.Learner;
import org.rapidash.learn.Learnt;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;

/**
 * Names the wrong cells of a table. No pair of rows is ever listed: time and memory grow with the
 * rows, and with the rows that a rule complains about.
 */
public final class Auditor {
  /**
   * The rows to audit, after so many old ones that only bear witness.
   *
   * @param columns all that can be compared, even those that may not be blamed
   * @param conflicting for a rule, the new rows that break it with any old row, here or not
   */
  public record Subject(
      Relation table, List<String> columns, int oldRows, Function<Constraint, RowSet> conflicting) {
    public static Subject of(Relation table, List<String> columns) {
      return new Subject(table, columns, 0, rule -> RowSet.NONE);
    }
  }

  private final Standard standard;
  private final NullMode nulls;

  private Auditor(Standard standard, NullMode nulls) {
    this.standard = standard;
    this.nulls = nulls;
  }

  /** By rules that are true. */
  public static Auditor given(List<Constraint> rules, NullMode nulls) {
    List<Credibility> certain = Collections.nCopies(rules.size(), Credibility.GIVEN);
    return new Auditor(new Standard(rules, certain, Optional.empty(), true), nulls);
  }

  /** Learning that can be cut short, and then gives what it has. */
  public static final class Study {
    private final OwnStandard own;

    public Study(Relation table, List<String> columns, Execution execution) {
      own = new OwnStandard(Learner.sample(table, columns, execution));
    }

    public void run(DoubleConsumer progress) {
      own.learn(progress);
    }

    public List<Learnt> rules() {
      return own.learnt();
    }

    public Auditor auditor() {
      return new Auditor(own.standard(), NullMode.SKIP);
    }
  }

  /**
   * The cells, the surest first, with rows counted from the first old one.
   *
   * @param columns those whose cells may be blamed
   * @param inTime runs the weighing, and returns early if the time is up. Given rules hold on the
   *     other rows even then, which takes the {@code unlimited} execution a little longer.
   */
  public List<WrongCell> audit(
      Subject subject,
      List<String> columns,
      Execution limited,
      Consumer<Runnable> inTime,
      Execution unlimited) {
    Relation table = subject.table();
    List<Constraint> rules = standard.rules();
    Verifier verifier = new Verifier(table, nulls, unlimited);
    List<Integer> broken =
        IntStream.range(0, rules.size())
            .filter(place -> !verifier.holds(rules.get(place)))
            .boxed()
            .toList();
    Inspection inspection = new Inspection(subject, standard, columns, nulls, limited);
    inTime.accept(() -> inspection.run(broken));
    for (int place = 0; place < rules.size() && standard.isGiven(); place++) {
      if (broken.contains(place) || subject.oldRows() > 0) {
        inspection.complete(place, subject.conflicting().apply(rules.get(place)), unlimited);
      }
    }
    return inspection.cells();
  }
}
